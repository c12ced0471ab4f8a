package dev.lookback.match.rule;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Rule;
import dev.lookback.match.RejectedException;
import dev.lookback.match.query.CommandLimits;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The rules for every key: those of the job's settings, and those that commands for all keys have
 * added, which override them.
 *
 * <p>Keys take such a command at different moments. So each rule has versions, and a key sees them
 * <em>as of</em> the number of the last command that it has taken. One automaton serves all
 * versions.
 */
public final class SharedRuleSet {
  /**
   * What a command has made of a rule.
   *
   * @param since the command's number; 0 for a rule of the settings
   * @param rule null if the command removed it
   */
  public record Version(long since, String id, @Nullable Rule rule) {
    private String slot() {
      return since + ":" + id;
    }
  }

  private final RuleSet compiled;
  private final Map<String, Version> bySlot = new HashMap<>();
  private final Map<String, Long> bytesBySlot = new HashMap<>();
  private final Map<String, Rule> configured;
  private final Map<String, NavigableMap<Long, Version>> commanded = new TreeMap<>();

  public SharedRuleSet(RecordMatcherPool pool, Map<String, Rule> configured) {
    this.configured = configured;
    compiled = new RuleSet(pool, Map.of());
    configured.forEach((id, rule) -> compile(new Version(0, id, rule)));
  }

  /**
   * Checks that a command may add a rule. The verdict depends only on the earlier commands, so all
   * subtasks agree.
   *
   * @throws RejectedException if the rule is not valid, or the added rules would exceed the limits
   *     of a key
   */
  public void check(String id, Rule rule, CommandLimits limits) {
    limits.check(rule);
    int count = 1;
    long bytes = RuleSet.compiledBytesOf(id, rule);
    for (String other : commanded.keySet()) {
      Version latest = other.equals(id) ? null : commandedAsOf(other, Long.MAX_VALUE);
      if (latest != null) {
        count++;
        bytes += bytesBySlot.getOrDefault(latest.slot(), 0L);
      }
    }
    if (count > limits.rulesPerKey()) {
      throw new RejectedException(
          "there are as many rules for all keys as lookback.limits.rules allows ("
              + limits.rulesPerKey()
              + ")");
    }
    if (bytes > limits.ruleBytesPerKey()) {
      throw new RejectedException(
          "the rules for all keys would take more heap than lookback.limits.rule-memory allows ("
              + limits.ruleBytesPerKey()
              + " bytes)");
    }
  }

  /** Adds a version, unless it is there already. */
  public void add(Version version) {
    if (commanded
            .computeIfAbsent(version.id, id -> new TreeMap<>())
            .putIfAbsent(version.since, version)
        == null) {
      compile(version);
    }
  }

  /**
   * Drops the versions of a rule that no key can see once all have taken the command with this
   * number.
   */
  public void settle(String id, long number) {
    NavigableMap<Long, Version> versions = commanded.getOrDefault(id, new TreeMap<>());
    Map.Entry<Long, Version> seen = versions.floorEntry(number);
    if (seen == null) {
      return;
    }
    Map<Long, Version> unseen = versions.headMap(seen.getKey(), seen.getValue().rule == null);
    for (Version version : unseen.values()) {
      compiled.remove(version.slot());
      bySlot.remove(version.slot());
      bytesBySlot.remove(version.slot());
    }
    unseen.clear();
    if (versions.isEmpty()) {
      commanded.remove(id);
    }
  }

  /** Returns the versions that commands have made. */
  public List<Version> versions() {
    return commanded.values().stream().flatMap(versions -> versions.values().stream()).toList();
  }

  /** Returns the rules in force, sorted by id. */
  public Map<String, Rule> rules(long asOf) {
    Map<String, Rule> rules = new TreeMap<>(configured);
    commanded.keySet().forEach(id -> rules.compute(id, (same, old) -> get(id, asOf)));
    return rules;
  }

  @Nullable Rule get(String id, long asOf) {
    Version version = commandedAsOf(id, asOf);
    return version != null ? version.rule : configured.get(id);
  }

  @Nullable Rule configured(String id) {
    return configured.get(id);
  }

  /** Returns whether the rule in force is one that a command has added. */
  boolean isCommanded(String id, long asOf) {
    return commandedAsOf(id, asOf) != null;
  }

  /** Returns the ids of the absence rules that commands have added. */
  List<String> commandedAbsenceIds(long asOf) {
    return commanded.keySet().stream()
        .filter(id -> isCommanded(id, asOf) && requireNonNull(get(id, asOf)).absentFor() != null)
        .toList();
  }

  boolean isEmpty() {
    return compiled.isEmpty();
  }

  /** See {@link RuleSet#prepare}. */
  int prepare() {
    return compiled.prepare();
  }

  /** Does {@link RuleSet#evaluate} for the versions in force. */
  void evaluate(
      ArrivingRecord record,
      long asOf,
      BiConsumer<String, Matched> matched,
      BiPredicate<String, Long> allows) {
    compiled.evaluate(
        record,
        (slot, how) -> {
          String id = idInForce(slot, asOf);
          if (id != null) {
            matched.accept(id, how);
          }
        },
        (slot, units) -> {
          String id = idInForce(slot, asOf);
          return id != null && allows.test(id, units);
        });
  }

  private @Nullable String idInForce(String slot, long asOf) {
    Version version = requireNonNull(bySlot.get(slot));
    Version overriding = commandedAsOf(version.id, asOf);
    return version.since == (overriding == null ? 0 : overriding.since) ? version.id : null;
  }

  /** Returns the version in force if it has a rule, and otherwise null. */
  private @Nullable Version commandedAsOf(String id, long asOf) {
    NavigableMap<Long, Version> versions = commanded.get(id);
    Map.Entry<Long, Version> seen = versions == null ? null : versions.floorEntry(asOf);
    return seen == null || seen.getValue().rule == null ? null : seen.getValue();
  }

  private void compile(Version version) {
    if (version.rule != null) {
      bySlot.put(version.slot(), version);
      compiled.put(version.slot(), version.rule);
      bytesBySlot.put(version.slot(), RuleSet.compiledBytesOf(version.id, version.rule));
    }
  }
}
