package dev.lookback.match.rule;

import dev.lookback.event.Framing;
import dev.lookback.event.Match;
import dev.lookback.event.Rule;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.count.GroupCounter;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.regex.DfaMemory;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rules that are too costly on one key's arriving text. Each byte of that text pays off a
 * fixed amount of each rule's work, and a rule is too costly once it is a mebibyte of text behind.
 * The work is charged and not measured, so the same text gives the same verdict on every run.
 */
public final class RuleCosts {
  /** The work for each byte above which a rule is reported, unless a limit is set. */
  static final int DEFAULT_WORK_PER_BYTE = 100;

  private static final long GRACE_BYTES = 1 << 20;

  /** Copying a group of this size takes about the work that a record of 400 bytes pays for. */
  private static final int LARGE_GROUP = 10_000;

  /**
   * What a rule owes.
   *
   * @param debt its work that the text has not paid off
   * @param offset the length of the stream when that was so
   * @param reportedAt the work for each byte that it was reported to exceed; 0 if it never was
   * @param isSuspended whether that was a limit
   */
  public record Cost(long debt, long offset, int reportedAt, boolean isSuspended) {}

  private final RuleStore store;
  private final @Nullable Integer limit;

  /** Null until a rule that can be costly has run, so that other keys never read this state. */
  private @Nullable Map<String, Cost> costs;

  RuleCosts(RuleStore store, @Nullable Integer limit) {
    this.store = store;
    this.limit = limit;
  }

  /** Returns the sentences that the author of a rule should read about its cost. */
  public static List<String> warnings(Rule rule, CommandLimits limits) {
    List<String> warnings = new ArrayList<>(matchWarnings(rule.match(), limits));
    if (GroupCounter.isNeededBy(rule)
        && (rule.within() != null || rule.distinct() != null)
        && rule.threshold() > LARGE_GROUP) {
      warnings.add(
          "each matching record copies all that its group remembers, which can be %d records or values; a threshold above %d can slow the job down"
              .formatted(rule.threshold(), LARGE_GROUP));
    }
    return List.copyOf(warnings);
  }

  private static List<String> matchWarnings(Match match, CommandLimits limits) {
    if (match.regex() == null
        && match.filter() == null
        && match.all().isEmpty()
        && match.none().isEmpty()) {
      return List.of();
    }
    CompiledMatch compiled = new CompiledMatch(match, Framing.LINES, DfaMemory.forSearch());
    int allowed = allowedWork(limits.ruleWorkPerByte());
    boolean hasLiteral = compiled.hasTriggers() || !compiled.fieldLiterals().isEmpty();
    if (compiled.workPerByte() <= allowed
        || (hasLiteral && compiled.ruleWorkPerByte() <= allowed)) {
      return List.of();
    }
    return List.of(
        "this rule can cost %d units of work for each byte of %s, and more than %d %s; %s"
            .formatted(
                compiled.workPerByte(),
                hasLiteral ? "a record that holds its literal" : "every record",
                allowed,
                limits.ruleWorkPerByte() == null
                    ? "slows the job down"
                    : "gets it suspended (lookback.limits.rule-work)",
                hasLiteral
                    ? "use fewer or shorter repeats, or a rarer literal"
                    : "add a pattern that its records must hold, or use fewer or shorter repeats"));
  }

  /** Returns the work for each byte above which a rule is too costly. */
  public static int allowedWork(@Nullable Integer limit) {
    return limit == null ? DEFAULT_WORK_PER_BYTE : limit;
  }

  /** A suspension ends if the job is restarted with a higher limit, or with none. */
  boolean isSuspended(String id) {
    Cost cost = limit == null ? null : costs().get(id);
    return cost != null && limit != null && cost.isSuspended() && limit <= cost.reportedAt();
  }

  /**
   * Charges a rule that is not suspended for work on a record. Returns whether the rule has just
   * become too costly. If there is a limit, it is then suspended.
   */
  boolean charge(String id, RecordSpan record, long units) {
    int allowed = allowedWork(limit);
    long offset = record.end();
    if (units <= allowed * (offset - record.start())) {
      return false; // The record pays for itself, which needs no write to state.
    }
    Cost old = costs().getOrDefault(id, new Cost(0, 0, 0, false));
    if (limit == null && old.reportedAt() >= allowed) {
      return false;
    }
    double paid = (double) allowed * (double) (offset - old.offset());
    long debt = Math.max(0, (long) ((old.isSuspended() ? 0 : old.debt()) - paid)) + units;
    boolean isTooCostly = debt > allowed * GRACE_BYTES;
    Cost next = new Cost(debt, offset, isTooCostly ? allowed : 0, isTooCostly && limit != null);
    costs().put(id, next);
    store.putCost(id, next);
    return isTooCostly;
  }

  void reset(String id) {
    if (costs().remove(id) != null) {
      store.removeCost(id);
    }
  }

  /** Returns a copy of the ids of the rules that have been charged. */
  Set<String> ids() {
    return new HashSet<>(costs().keySet());
  }

  long ramBytesUsed() {
    return costs == null ? 0 : 150L * costs.size();
  }

  private Map<String, Cost> costs() {
    if (costs == null) {
      costs = store.costs();
    }
    return costs;
  }
}
