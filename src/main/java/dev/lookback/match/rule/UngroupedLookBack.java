package dev.lookback.match.rule;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.index.cost.Slice;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.count.ThresholdCounter;
import dev.lookback.match.query.RecordCheck;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The look-back of a rule without groups, which sums all its firings up in one alert. */
final class UngroupedLookBack implements LookBackCount {
  private final String id;
  private final Rule rule;
  private final RecordCheck check;
  private final WorkBudget budget;
  private final ThresholdCounter counter = new ThresholdCounter(0);
  private final List<Hit> hits = new ArrayList<>();
  private long firings;
  private long lastFiredAt;

  /** The numbers of the records that the last firing shows. */
  private long[] shown = {};

  /** Those numbers, and then the numbers of the remembered records. */
  private long[] needHits = {};

  UngroupedLookBack(String id, Rule rule, RecordCheck check, WorkBudget budget) {
    this.id = id;
    this.rule = rule;
    this.check = check;
    this.budget = budget;
  }

  @Override
  public void count(RecordSpan record, Slice slice) {
    budget.spend(1, WorkBudget.RECORD);
    slice.spend(2 * WorkBudget.RECORD);
    long[] earlier = counter.count(rule, record.number(), record.timestamp(), number -> {});
    if (earlier != null) {
      firings++;
      lastFiredAt = record.timestamp();
      shown = Arrays.copyOf(earlier, earlier.length + 1);
      shown[earlier.length] = record.number();
    }
  }

  @Override
  public void chargeForResult() {
    long[] listed = counter.listedNumbers();
    budget.spend(listed.length, WorkBudget.STORED_RECORD);
    needHits = LongStream.concat(LongStream.of(shown), LongStream.of(listed)).toArray();
  }

  @Override
  public @Nullable LookBackResult conclude(Slice slice, RuleOutput out) {
    while (hits.size() < needHits.length) {
      hits.add(check.hitOf(needHits[hits.size()], slice));
      if (slice.isOver()) {
        return null;
      }
    }
    Firing firing =
        firings == 0
            ? null
            : new Firing(id, rule, lastFiredAt, firings, true, hits.subList(0, shown.length));
    return new LookBackResult(
        firing, hits.subList(shown.length, hits.size()), counter.unlisted(), 0);
  }
}
