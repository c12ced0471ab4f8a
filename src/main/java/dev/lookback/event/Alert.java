package dev.lookback.event;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Reports that a rule has fired.
 *
 * @param <K> the type of the key
 * @param key the tenant
 * @param id the rule's id
 * @param alertId unique among committed results; a replay of the same events in the same order
 *     gives the same id, so it can be used to drop duplicates
 * @param timestamp the time of the last firing, or the deadline of an absence
 * @param firings how many firings this alert reports; more than one if a cooldown held some back or
 *     a look-back found several
 * @param lookback whether the alert comes from a look-back, a new rule's run over the text that was
 *     already in the window
 * @param windowStartTimestamp the timestamp of the oldest record that the look-back covered; null
 *     in other alerts
 * @param labels the rule's labels
 * @param hits one hit for each record that counted toward the last firing, up to the latest ten;
 *     empty for an absence
 * @param group the values of the rule's {@code groupBy} fields, as in a {@link Breakdown}; empty if
 *     it has none
 * @param description the rule's description; null if it has none
 */
public record Alert<K>(
    K key,
    String id,
    String alertId,
    long timestamp,
    long firings,
    boolean lookback,
    @Nullable Long windowStartTimestamp,
    Map<String, String> labels,
    List<Hit> hits,
    Map<String, @Nullable String> group,
    @Nullable String description)
    implements Result<K> {

  /** Copies the labels, the hits and the group. */
  public Alert {
    labels = Collections.unmodifiableMap(new TreeMap<>(labels));
    hits = List.copyOf(hits);
    group = Breakdown.copyOf(group);
  }

  /** Creates an alert without a description. */
  public Alert(
      K key,
      String id,
      String alertId,
      long timestamp,
      long firings,
      boolean lookback,
      @Nullable Long windowStartTimestamp,
      Map<String, String> labels,
      List<Hit> hits,
      Map<String, @Nullable String> group) {
    this(
        key,
        id,
        alertId,
        timestamp,
        firings,
        lookback,
        windowStartTimestamp,
        labels,
        hits,
        group,
        null);
  }

  /** Creates an alert without a group and a description. */
  public Alert(
      K key,
      String id,
      String alertId,
      long timestamp,
      long firings,
      boolean lookback,
      @Nullable Long windowStartTimestamp,
      Map<String, String> labels,
      List<Hit> hits) {
    this(
        key,
        id,
        alertId,
        timestamp,
        firings,
        lookback,
        windowStartTimestamp,
        labels,
        hits,
        Collections.<String, @Nullable String>emptyMap());
  }
}
