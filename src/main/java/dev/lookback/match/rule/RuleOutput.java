package dev.lookback.match.rule;

/** Receives what the rules of a key have to report. */
public interface RuleOutput {
  void fired(Firing firing);

  /** A rule has just become too costly, by {@link RuleCosts}. */
  void tooCostly(String id);

  /**
   * A rule has forgotten groups because of the limit. {@code isFirst} says that it never has
   * before.
   */
  void forgotGroups(String id, long count, boolean isFirst);
}
