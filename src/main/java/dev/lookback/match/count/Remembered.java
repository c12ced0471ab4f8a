package dev.lookback.match.count;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.EpochMillis;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The records that count toward one group's next firing. It is immutable, and so are its arrays.
 *
 * @param untimed how many records are only counted, because the rule has neither {@code within} nor
 *     {@code distinct}
 * @param times the time of each other record or, with {@code distinct}, the greatest time of each
 *     value
 * @param values with {@code distinct}, the hash of each value; otherwise empty
 * @param shown the records that the next alert may show, oldest first
 */
public record Remembered(int untimed, long[] times, long[] values, List<Shown> shown) {
  public static final Remembered NONE = new Remembered(0, new long[0], new long[0], List.of());

  /** Only timestamps that keep falling can make this many records candidates for the next alert. */
  private static final int MAX_SHOWN = 64;

  /**
   * A record that an alert may show.
   *
   * @param outlivedBy how many later records will be remembered for at least as long
   * @param hit null during a look-back, which makes hits only for the records that are left at its
   *     end
   */
  public record Shown(long recordNumber, long timestamp, int outlivedBy, @Nullable Hit hit) {
    public Shown withHit(Hit made) {
      return new Shown(recordNumber, timestamp, outlivedBy, made);
    }
  }

  /** Returns what counts toward the threshold. */
  int size() {
    return untimed + times.length;
  }

  /**
   * Forgets what is too old at a record's time, and counts the record. It is not yet among those
   * shown.
   */
  Remembered count(Rule rule, long time, long value) {
    boolean isDistinct = rule.distinct() != null;
    if (rule.within() == null && !isDistinct) {
      return new Remembered(untimed + 1, times, values, shown);
    }
    long[] keptTimes = new long[times.length + 1];
    long[] keptValues = new long[isDistinct ? times.length + 1 : 0];
    long latest = time;
    int kept = 0;
    for (int i = 0; i < times.length; i++) {
      if (isDistinct && values[i] == value) {
        latest = Math.max(latest, times[i]);
      } else if (!isTooOld(rule, times[i], time)) {
        if (isDistinct) {
          keptValues[kept] = values[i];
        }
        keptTimes[kept++] = times[i];
      }
    }
    if (isDistinct) {
      keptValues[kept] = value;
    }
    keptTimes[kept++] = latest;
    return new Remembered(
        0,
        Arrays.copyOf(keptTimes, kept),
        Arrays.copyOf(keptValues, isDistinct ? kept : 0),
        shown.stream().filter(each -> !isTooOld(rule, each.timestamp, time)).toList());
  }

  /** Adds the record that was just counted, and drops those that no alert can show any more. */
  Remembered show(Rule rule, Shown newest) {
    List<Shown> kept = new ArrayList<>(shown.size() + 1);
    for (Shown each : shown.subList(shown.size() < MAX_SHOWN ? 0 : 1, shown.size())) {
      int outlivedBy =
          each.outlivedBy + (rule.within() == null || newest.timestamp >= each.timestamp ? 1 : 0);
      if (outlivedBy < ThresholdCounter.EARLIER_HITS) {
        kept.add(new Shown(each.recordNumber, each.timestamp, outlivedBy, each.hit));
      }
    }
    kept.add(newest);
    return new Remembered(untimed, times, values, kept);
  }

  /** Returns the records of the alert that this record fires. */
  List<Shown> shownWith(Shown last) {
    List<Shown> all =
        new ArrayList<>(
            shown.subList(Math.max(0, shown.size() - ThresholdCounter.EARLIER_HITS), shown.size()));
    all.add(last);
    return all;
  }

  /** Returns the time by which all records are forgotten, or {@link EpochMillis#NEVER}. */
  long emptyAt(Rule rule) {
    Duration within = rule.within();
    long newest = Long.MIN_VALUE;
    for (long time : times) {
      newest = Math.max(newest, time);
    }
    return size() == 0
        ? Long.MIN_VALUE
        : within == null ? EpochMillis.NEVER : EpochMillis.after(newest, within);
  }

  private static boolean isTooOld(Rule rule, long remembered, long now) {
    Duration within = rule.within();
    return within != null && EpochMillis.after(remembered, within) <= now;
  }
}
