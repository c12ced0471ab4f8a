package dev.lookback.match.rule;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Rule;
import dev.lookback.index.cost.Slice;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.count.GroupCounter;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.query.MatchingRecords;
import dev.lookback.match.query.RecordCheck;
import dev.lookback.match.query.Stretch;
import dev.lookback.match.query.TimeRange;
import dev.lookback.match.query.WindowSearch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Prepares the start of a rule, a slice at a time. It runs the rule over the window, removes the
 * groups of the rule's predecessor, and makes the result. Until the first step is over it changes
 * no state, so a rule that exceeds the work budget can be rejected with nothing to undo. The
 * window's text must stay as it is throughout.
 */
public final class LookBack {
  /**
   * What to start.
   *
   * @param time when the rule takes effect
   * @param startsAfresh false if the same rule is in force already, so that there is nothing to do
   * @param isShared whether the rule starts even if its look-back exceeds the budget
   */
  record Task(String id, Rule rule, long time, boolean startsAfresh, boolean isShared) {}

  private enum Step {
    SEARCH,
    CLEAR,
    CONCLUDE,
    DONE
  }

  final Task task;
  private final Window window;
  private final CommandLimits limits;
  private final RuleProgress progress;
  private Step step;
  private @Nullable Search search;
  private LookBackResult result = LookBackResult.NOTHING;
  private @Nullable RejectedException rejection;

  LookBack(Task task, Window window, CommandLimits limits, RuleProgress progress) {
    this.task = task;
    this.window = window;
    this.limits = limits;
    this.progress = progress;
    Rule rule = task.rule;
    boolean looksBack =
        rule.lookback()
            && (rule.absentFor() == null || !rule.groupBy().isEmpty())
            && window.hasRecords();
    step = !task.startsAfresh ? Step.DONE : looksBack ? Step.SEARCH : Step.CLEAR;
  }

  /** Goes on with the look-back, and returns whether it has ended. */
  public boolean advance(Slice slice, RuleOutput out) {
    if (step == Step.SEARCH) {
      search(slice);
    }
    // After a restore there may also be groups that this look-back has stored before.
    if (step == Step.CLEAR
        && (GroupCounter.isNeededBy(task.rule)
            ? progress.groupsOf(task.id).clear(slice)
            : progress.clearGroups(task.id, slice))) {
      step = Step.CONCLUDE;
    }
    if (step == Step.CONCLUDE) {
      LookBackResult made = search == null ? result : search.count.conclude(slice, out);
      if (made != null) {
        result = made;
        search = null;
        step = Step.DONE;
      }
    }
    return step == Step.DONE;
  }

  /** Returns what the rule's author should know about a look-back that has ended. */
  public List<String> warnings() {
    return result.forgottenGroups() == 0
        ? List.of()
        : List.of(
            "the look-back found more groups than lookback.limits.groups allows ("
                + limits.groups()
                + "), so it may lack the alerts of those that matched longest ago");
  }

  /** Returns what the look-back has found, which is nothing if it was rejected. */
  LookBackResult result() {
    return result;
  }

  /** Returns the reason if the look-back exceeded the work budget. */
  @Nullable RejectedException rejection() {
    return rejection;
  }

  private void search(Slice slice) {
    try {
      search = search == null ? new Search() : search;
      step = search.advance(slice) ? Step.CLEAR : step;
    } catch (RejectedException e) {
      rejection = e;
      search = null;
      step = task.isShared ? Step.CLEAR : Step.DONE;
    }
  }

  /** Finds the matching records, and has them counted. */
  private final class Search {
    final LookBackCount count;
    private final MatchingRecords records;
    private @Nullable WindowSearch occurrences;
    private @Nullable Slice slice;

    Search() {
      WorkBudget budget = new WorkBudget(limits.queryWork());
      RecordCheck check =
          new RecordCheck(
              CompiledMatch.forSearch(task.rule, window.framing()), window, budget, true);
      count =
          GroupCounter.isNeededBy(task.rule)
              ? new GroupedLookBack(
                  task, check, budget, limits.groups(), progress.groupsOf(task.id))
              : new UngroupedLookBack(task.id, task.rule, check, budget);
      MatchingRecords matching = new MatchingRecords(check, count::count);
      records = matching;
      occurrences =
          new WindowSearch(
              check,
              Stretch.of(window),
              TimeRange.ALL,
              (offset, length, record) -> matching.add(record, requireNonNull(slice)));
    }

    boolean advance(Slice current) {
      slice = current;
      if (occurrences != null && !occurrences.advance(current)) {
        return false;
      }
      occurrences = null;
      if (!records.finish(current)) {
        return false;
      }
      count.chargeForResult();
      return true;
    }
  }
}
