package dev.lookback.match.rule;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a rule has to report; the operator makes an alert of it.
 *
 * @param id the rule's id
 * @param rule the rule
 * @param timestamp the time of the last firing
 * @param firings how many firings this reports
 * @param lookback whether a look-back found it
 * @param hits one hit for each of the latest records that counted toward the last firing
 * @param group the group that fired; empty if the rule has no groups
 */
public record Firing(
    String id,
    Rule rule,
    long timestamp,
    long firings,
    boolean lookback,
    List<Hit> hits,
    Map<String, @Nullable String> group) {
  Firing(String id, Rule rule, long timestamp, long firings, boolean lookback, List<Hit> hits) {
    this(
        id,
        rule,
        timestamp,
        firings,
        lookback,
        hits,
        Collections.<String, @Nullable String>emptyMap());
  }
}
