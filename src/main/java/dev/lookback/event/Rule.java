package dev.lookback.event;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A rule that watches a key's text and raises alerts: {@code Rule.of("Failed
 * password").withThreshold(5).withWithin(ofMinutes(1))}.
 *
 * @param match what makes a record match
 * @param threshold how many matching records make the rule fire
 * @param within how long a matching record counts toward the threshold; null for no time limit
 * @param cooldown for how long after an alert further firings are only counted, to be reported in
 *     the next alert; null for no cooldown
 * @param absentFor if set, the rule alerts instead when no record has matched for this long
 * @param lookback whether a new rule first runs over the text that is already in the window
 * @param labels copied into the rule's alerts, sorted by name
 * @param groupBy names of fields; records with equal values in them are a group, which has its own
 *     count, cooldown and absence
 * @param distinct a field whose different values count toward the threshold, instead of the
 *     records. A record that lacks it does not match.
 * @param description what the rule is for, in words for whoever gets its alerts, which carry it
 */
public record Rule(
    Match match,
    int threshold,
    @Nullable Duration within,
    @Nullable Duration cooldown,
    @Nullable Duration absentFor,
    boolean lookback,
    Map<String, String> labels,
    List<String> groupBy,
    @Nullable String distinct,
    @Nullable String description)
    implements Request {

  /** Copies the labels and the names. */
  public Rule {
    Objects.requireNonNull(match, "match");
    labels = Collections.unmodifiableMap(new TreeMap<>(Map.copyOf(labels)));
    groupBy = List.copyOf(groupBy);
  }

  /** Creates a rule without a description. */
  public Rule(
      Match match,
      int threshold,
      @Nullable Duration within,
      @Nullable Duration cooldown,
      @Nullable Duration absentFor,
      boolean lookback,
      Map<String, String> labels,
      List<String> groupBy,
      @Nullable String distinct) {
    this(match, threshold, within, cooldown, absentFor, lookback, labels, groupBy, distinct, null);
  }

  /** Creates a rule without {@code groupBy}, {@code distinct} and a description. */
  public Rule(
      Match match,
      int threshold,
      @Nullable Duration within,
      @Nullable Duration cooldown,
      @Nullable Duration absentFor,
      boolean lookback,
      Map<String, String> labels) {
    this(match, threshold, within, cooldown, absentFor, lookback, labels, List.of(), null);
  }

  /** Returns a rule for one literal. */
  public static Rule of(String pattern) {
    return of(Match.pattern(pattern));
  }

  /** Returns a rule that looks back, and fires for every matching record. */
  public static Rule of(Match match) {
    return new Rule(match, 1, null, null, null, true, Map.of());
  }

  /** Returns a copy that fires each time that this many matching records have been counted. */
  public Rule withThreshold(int threshold) {
    return new Rule(
        match,
        threshold,
        within,
        cooldown,
        absentFor,
        lookback,
        labels,
        groupBy,
        distinct,
        description);
  }

  /** Returns a copy in which a matching record counts toward the threshold only for this long. */
  public Rule withWithin(Duration within) {
    return new Rule(
        match,
        threshold,
        within,
        cooldown,
        absentFor,
        lookback,
        labels,
        groupBy,
        distinct,
        description);
  }

  /** Returns a copy that sends no further alert for this long after each alert. */
  public Rule withCooldown(Duration cooldown) {
    return new Rule(
        match,
        threshold,
        within,
        cooldown,
        absentFor,
        lookback,
        labels,
        groupBy,
        distinct,
        description);
  }

  /** Returns a copy that alerts when no record has matched for this long, instead of on matches. */
  public Rule withAbsentFor(Duration absentFor) {
    return new Rule(
        match,
        threshold,
        within,
        cooldown,
        absentFor,
        lookback,
        labels,
        groupBy,
        distinct,
        description);
  }

  /** Returns a copy that sees only new records, and not those that are already in the window. */
  public Rule withoutLookback() {
    return new Rule(
        match,
        threshold,
        within,
        cooldown,
        absentFor,
        false,
        labels,
        groupBy,
        distinct,
        description);
  }

  /** Returns a copy with these labels in place of the present ones. */
  public Rule withLabels(Map<String, String> labels) {
    return new Rule(
        match,
        threshold,
        within,
        cooldown,
        absentFor,
        lookback,
        labels,
        groupBy,
        distinct,
        description);
  }

  /**
   * Returns a copy that counts and alerts separately for each combination of these fields' values.
   */
  public Rule withGroupBy(String... fields) {
    return new Rule(
        match,
        threshold,
        within,
        cooldown,
        absentFor,
        lookback,
        labels,
        List.of(fields),
        distinct,
        description);
  }

  /** Returns a copy that counts the different values of this field, instead of the records. */
  public Rule withDistinct(String field) {
    return new Rule(
        match,
        threshold,
        within,
        cooldown,
        absentFor,
        lookback,
        labels,
        groupBy,
        field,
        description);
  }

  /** Returns a copy whose alerts carry this description. */
  public Rule withDescription(String description) {
    return new Rule(
        match,
        threshold,
        within,
        cooldown,
        absentFor,
        lookback,
        labels,
        groupBy,
        distinct,
        description);
  }
}
