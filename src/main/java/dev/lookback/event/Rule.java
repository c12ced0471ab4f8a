package dev.lookback.event;

import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A standing rule: {@code Rule.of("Failed password").withThreshold(5).withWithin(ofMinutes(1))}.
 *
 * @param match what makes a record match
 * @param threshold how many matching records make the rule fire
 * @param within how long a matching record is remembered; null for ever
 * @param cooldown how long after an alert further firings are held back; null for no cooldown
 * @param absentFor if set, the rule alerts instead when no record has matched for this long
 * @param lookback whether a new rule first runs over the window
 * @param labels copied into the rule's alerts, in the order of their names
 */
public record Rule(
    Match match,
    int threshold,
    @Nullable Duration within,
    @Nullable Duration cooldown,
    @Nullable Duration absentFor,
    boolean lookback,
    Map<String, String> labels)
    implements Request {

  /** Copies the labels. */
  public Rule {
    Objects.requireNonNull(match, "match");
    labels = Collections.unmodifiableMap(new TreeMap<>(Map.copyOf(labels)));
  }

  /** Returns a rule for one literal. */
  public static Rule of(String pattern) {
    return of(Match.pattern(pattern));
  }

  /** Returns a rule that looks back, and fires for every matching record. */
  public static Rule of(Match match) {
    return new Rule(match, 1, null, null, null, true, Map.of());
  }

  /** Returns this rule, firing once for so many matching records. */
  public Rule withThreshold(int threshold) {
    return new Rule(match, threshold, within, cooldown, absentFor, lookback, labels);
  }

  /** Returns this rule, forgetting matching records after that time. */
  public Rule withWithin(Duration within) {
    return new Rule(match, threshold, within, cooldown, absentFor, lookback, labels);
  }

  /** Returns this rule, holding firings back for that time after an alert. */
  public Rule withCooldown(Duration cooldown) {
    return new Rule(match, threshold, within, cooldown, absentFor, lookback, labels);
  }

  /** Returns this rule turned round, alerting when no record has matched for that time. */
  public Rule withAbsentFor(Duration absentFor) {
    return new Rule(match, threshold, within, cooldown, absentFor, lookback, labels);
  }

  /** Returns this rule for new text only. */
  public Rule withoutLookback() {
    return new Rule(match, threshold, within, cooldown, absentFor, false, labels);
  }

  /** Returns this rule with these labels. */
  public Rule withLabels(Map<String, String> labels) {
    return new Rule(match, threshold, within, cooldown, absentFor, lookback, labels);
  }
}
