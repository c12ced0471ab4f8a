package dev.lookback.match.rule;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.index.cost.Slice;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.message.HitExcerpts;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.query.RecordCheck;
import dev.lookback.match.query.Stretch;
import dev.lookback.match.query.TimeRange;
import dev.lookback.match.query.WindowSearch;
import dev.lookback.match.regex.DfaMemory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a new rule over the text that is already in the window, a slice at a time. It changes no
 * state, and the window's text must stay as it is until the look-back has ended.
 */
public final class LookBack {
  private final String id;
  private final Rule rule;
  private final Window window;
  private final long work;
  private @Nullable Pass pass;
  private LookBackResult result = LookBackResult.NOTHING;
  private @Nullable RejectedException rejection;
  private boolean isDone;

  /** A rule that does not look back, or has no text to look at, is done at once. */
  LookBack(String id, Rule rule, Window window, long work, boolean isNeeded) {
    this.id = id;
    this.rule = rule;
    this.window = window;
    this.work = work;
    isDone = !isNeeded || !rule.lookback() || rule.absentFor() != null || window.lastRecord() == 0;
  }

  /** Goes on with the look-back, and returns whether it has ended. */
  public boolean advance(Slice slice) {
    if (!isDone) {
      try {
        pass = pass == null ? new Pass() : pass;
        isDone = pass.advance(slice);
      } catch (RejectedException e) {
        rejection = e;
        isDone = true;
      }
      pass = isDone ? null : pass;
    }
    return isDone;
  }

  String id() {
    return id;
  }

  Rule rule() {
    return rule;
  }

  /**
   * Returns what the look-back has found.
   *
   * @throws RejectedException if it exceeded the work budget
   */
  LookBackResult result() {
    if (rejection != null) {
      throw rejection;
    }
    return result;
  }

  /** The working state: it finds the matching records, counts them, and makes their hits. */
  private final class Pass {
    private final WorkBudget budget = new WorkBudget(work);
    private final RecordCheck check =
        new RecordCheck(
            new CompiledMatch(rule.match(), DfaMemory.forSearch()), window, budget, true);

    /**
     * The matching records, counted from the window's first. They are collected before they are
     * counted, because occurrences of different lengths can bring their records out of order.
     */
    private final BitSet matching = new BitSet();

    private final ThresholdCounter counter = new ThresholdCounter(0);
    private final List<Hit> hits = new ArrayList<>();
    private @Nullable WindowSearch search =
        new WindowSearch(
            check,
            Stretch.of(window),
            TimeRange.ALL,
            (offset, length, record) ->
                matching.set(Math.toIntExact(record.number() - window.firstRecord())));

    private int nextIndex;
    private long firings;
    private long lastFiredAt;

    /** The numbers of the records that the last firing shows. */
    private long[] shown = {};

    /**
     * Those numbers, and then the numbers of the remembered records. Null until all are counted.
     */
    private long @Nullable [] needHits;

    boolean advance(Slice slice) {
      if (search != null && !search.advance(slice)) {
        return false;
      }
      search = null;
      if (needHits == null) {
        if (!count(slice)) {
          return false;
        }
        long[] listed = counter.listedNumbers();
        budget.spend(listed.length, WorkBudget.STORED_RECORD);
        needHits = LongStream.concat(LongStream.of(shown), LongStream.of(listed)).toArray();
      }
      while (hits.size() < needHits.length) {
        RecordSpan record = window.record(needHits[hits.size()]);
        hits.add(HitExcerpts.of(check.oldestIn(record, slice), record, window, 0));
        slice.spend(WorkBudget.LISTED_RECORD);
        if (slice.isOver()) {
          return false;
        }
      }
      Firing firing =
          firings == 0
              ? null
              : new Firing(id, rule, lastFiredAt, firings, true, hits.subList(0, shown.length));
      result =
          new LookBackResult(firing, hits.subList(shown.length, hits.size()), counter.unlisted());
      return true;
    }

    private boolean count(Slice slice) {
      for (int i = matching.nextSetBit(nextIndex); i >= 0; i = matching.nextSetBit(nextIndex)) {
        nextIndex = i + 1;
        budget.spend(1, WorkBudget.RECORD);
        slice.spend(2 * WorkBudget.RECORD);
        RecordSpan record = window.record(window.firstRecord() + i);
        long[] earlier = counter.count(rule, record.number(), record.timestamp(), number -> {});
        if (earlier != null) {
          firings++;
          lastFiredAt = record.timestamp();
          shown = Arrays.copyOf(earlier, earlier.length + 1);
          shown[earlier.length] = record.number();
        }
        if (slice.isOver()) {
          return false;
        }
      }
      return true;
    }
  }
}
