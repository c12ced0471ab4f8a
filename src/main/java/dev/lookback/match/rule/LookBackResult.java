package dev.lookback.match.rule;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.message.HitExcerpts;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.query.WindowSearch;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * What a new rule finds in the text that is already in the window. Computing it changes no state,
 * so a rule that exceeds the work budget can be rejected with nothing to undo.
 *
 * @param firing all the firings combined into one; null if the rule did not fire
 * @param remembered the hits of the records that still count toward the next firing
 * @param unlisted how many further records count toward it, whose hits no alert will show
 */
record LookBackResult(@Nullable Firing firing, List<Hit> remembered, int unlisted) {
  static final LookBackResult NOTHING = new LookBackResult(null, List.of(), 0);

  /**
   * Runs a rule over the window. Returns {@link #NOTHING} for a rule that does not look back.
   *
   * @throws RejectedException if that takes more than {@code work}
   */
  static LookBackResult of(String id, Rule rule, Window window, long work) {
    if (!rule.lookback() || rule.absentFor() != null || window.lastRecord() == 0) {
      return NOTHING;
    }
    WorkBudget budget = new WorkBudget(work);
    WindowSearch search = new WindowSearch(new CompiledMatch(rule.match()), window, budget);
    // Collect the records first. Occurrences come ordered by their start but belong to the record
    // of their last byte, so with different lengths their records can come out of order.
    BitSet matching = new BitSet();
    search.forEach(record -> true, (occurrence, record) -> matching.set(search.indexOf(record)));

    ThresholdCounter counter = new ThresholdCounter(0);
    long firings = 0;
    long[] leadingUp = {};
    RecordSpan fired = null;
    for (int i = matching.nextSetBit(0); i >= 0; i = matching.nextSetBit(i + 1)) {
      budget.spend(1, WorkBudget.RECORD);
      RecordSpan record = window.record(window.firstRecord() + i);
      long[] earlier = counter.count(rule, record.number(), record.timestamp(), number -> {});
      if (earlier != null) {
        firings++;
        fired = record;
        leadingUp = earlier;
      }
    }
    long[] listed = counter.listedNumbers();
    budget.spend(listed.length, WorkBudget.STORED_RECORD);
    budget.waive();
    List<Hit> remembered = hits(LongStream.of(listed), search, window);
    if (fired == null) {
      return new LookBackResult(null, remembered, counter.unlisted());
    }
    LongStream shown = LongStream.concat(LongStream.of(leadingUp), LongStream.of(fired.number()));
    return new LookBackResult(
        new Firing(id, rule, fired.timestamp(), firings, true, hits(shown, search, window)),
        remembered,
        counter.unlisted());
  }

  private static List<Hit> hits(LongStream numbers, WindowSearch search, Window window) {
    List<Hit> hits = new ArrayList<>();
    numbers
        .mapToObj(window::record)
        .forEachOrdered(
            record -> hits.add(HitExcerpts.of(search.oldestIn(record), record, window, 0)));
    return hits;
  }
}
