package dev.lookback.state.subtask;

import dev.lookback.event.Rule;
import dev.lookback.state.codec.EventCodecs;
import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.codec.StateFormat;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/**
 * Identifies the rules that a job gives to every key, and tells which of them are new since an
 * earlier run. A key stores only one fingerprint, that of the whole set, and operator state records
 * which rules each set had. Thousands of shared rules therefore cost a key eight bytes.
 */
public final class SharedRules {
  private final Map<String, Long> fingerprintById = new TreeMap<>();
  private final long fingerprint;
  private final List<String> absenceIds;

  /** For each set that the job has run with, by its fingerprint, the fingerprints of its rules. */
  private final Map<Long, List<Long>> knownSets = new HashMap<>();

  /** Caches the results of {@link #newSince}. */
  private final Map<Long, List<String>> newIdsBySet = new HashMap<>();

  /** Takes this run's rules. */
  public SharedRules(Map<String, Rule> rules) {
    rules.forEach((id, rule) -> fingerprintById.put(id, RuleFingerprints.ofRule(id, rule)));
    fingerprint = learn(List.copyOf(fingerprintById.values()));
    absenceIds =
        new TreeMap<>(rules)
            .entrySet().stream()
                .filter(entry -> entry.getValue().absentFor() != null)
                .map(Map.Entry::getKey)
                .toList();
  }

  /** Serializes rules, so that they can be shipped with a job's settings. */
  public static byte[] encode(Map<String, Rule> rules) {
    DataOutputSerializer bytes = new DataOutputSerializer(64);
    StateAccess.run(() -> EventCodecs.RULES.write(rules, bytes));
    return bytes.getCopyOfBuffer();
  }

  /** Reverses {@link #encode}. */
  public static Map<String, Rule> decode(byte[] bytes) {
    return StateAccess.get(
        () -> EventCodecs.RULES.read(new DataInputDeserializer(bytes), StateFormat.VERSION));
  }

  /** Returns the fingerprint of this run's set. */
  public long fingerprint() {
    return fingerprint;
  }

  /**
   * Returns the ids of the absence rules. Only these need to be started for a new key, which has no
   * text to look back on.
   */
  public List<String> absenceIds() {
    return absenceIds;
  }

  /**
   * Returns the sorted ids of the rules that were added or changed since the set with this
   * fingerprint.
   */
  public List<String> newSince(long earlierSet) {
    return newIdsBySet.computeIfAbsent(
        earlierSet,
        set -> {
          Set<Long> earlier = new HashSet<>(knownSets.getOrDefault(set, List.of()));
          return fingerprintById.keySet().stream()
              .filter(id -> !earlier.contains(fingerprintById.get(id)))
              .toList();
        });
  }

  /** Registers a set, given as the fingerprints of its rules, and returns the set's fingerprint. */
  long learn(List<Long> set) {
    long ofSet = RuleFingerprints.ofSet(set);
    knownSets.put(ofSet, set);
    return ofSet;
  }

  List<List<Long>> knownSets() {
    return List.copyOf(knownSets.values());
  }
}
