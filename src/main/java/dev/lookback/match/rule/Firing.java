package dev.lookback.match.rule;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import java.util.List;

/**
 * What a rule has to report; the operator makes an alert of it.
 *
 * @param id the rule's id
 * @param rule the rule
 * @param timestamp the time of the last firing
 * @param firings how many firings this reports
 * @param lookback whether a look-back found it
 * @param hits one hit for each of the latest records that counted toward the last firing
 */
public record Firing(
    String id, Rule rule, long timestamp, long firings, boolean lookback, List<Hit> hits) {}
