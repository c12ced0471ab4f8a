package dev.lookback.match.count;

import dev.lookback.event.Rule;
import dev.lookback.match.EpochMillis;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Counts one rule's matching records toward its threshold. Look-backs and arriving records both use
 * this class, so a rule fires the same way whether the rule or the text came first.
 *
 * <p>A remembered record is either <em>listed</em> here, by number and time, or <em>unlisted</em>
 * and only counted. A rule without {@code within} never forgets a record because of its age, so it
 * lists only the records that its next alert could show.
 */
public final class ThresholdCounter {
  /** The heap of one listed record. */
  public static final int RAM_BYTES_EACH = 40;

  /** An alert shows the record that fires the rule, and at most this many before it. */
  static final int EARLIER_HITS = 9;

  private record Listed(long recordNumber, long timestamp) {}

  /** Ordered by time, since records need not come in the order of their timestamps. */
  private final PriorityQueue<Listed> listed =
      new PriorityQueue<>(1, Comparator.comparingLong(Listed::timestamp));

  private int unlisted;

  /** Starts with some unlisted records. {@link #list} adds the listed ones. */
  public ThresholdCounter(int unlisted) {
    this.unlisted = unlisted;
  }

  /** Remembers a record that was counted earlier. */
  public void list(long recordNumber, long timestamp) {
    listed.add(new Listed(recordNumber, timestamp));
  }

  /**
   * Counts a matching record.
   *
   * @param dropped receives the number of each record that is no longer listed, except those that
   *     are returned
   * @return null if the rule does not fire; the record is then listed. If it fires, the numbers of
   *     the earlier records that the alert shows, in ascending order; the counter is then empty.
   */
  public long @Nullable [] count(
      Rule rule, long recordNumber, long timestamp, LongConsumer dropped) {
    Duration within = rule.within();
    while (within != null
        && !listed.isEmpty()
        && EpochMillis.after(listed.element().timestamp(), within) <= timestamp) {
      dropped.accept(listed.remove().recordNumber());
    }
    if (unlisted + listed.size() + 1 >= rule.threshold()) {
      long[] numbers = listedNumbers();
      int firstShown = Math.max(0, numbers.length - EARLIER_HITS);
      Arrays.stream(numbers, 0, firstShown).forEach(dropped);
      listed.clear();
      unlisted = 0;
      return Arrays.copyOfRange(numbers, firstShown, numbers.length);
    }
    if (within == null && listed.size() >= EARLIER_HITS) {
      Listed oldest = Collections.min(listed, Comparator.comparingLong(Listed::recordNumber));
      listed.remove(oldest);
      unlisted++;
      dropped.accept(oldest.recordNumber());
    }
    list(recordNumber, timestamp);
    return null;
  }

  /** Returns the numbers of the listed records, ascending. */
  public long[] listedNumbers() {
    return listed.stream().mapToLong(Listed::recordNumber).sorted().toArray();
  }

  public int unlisted() {
    return unlisted;
  }

  /** Returns the time by which all records are forgotten, or {@link EpochMillis#NEVER}. */
  public long emptyAt(Rule rule) {
    Duration within = rule.within();
    long newest = listed.stream().mapToLong(Listed::timestamp).max().orElse(Long.MIN_VALUE);
    return within == null ? EpochMillis.NEVER : EpochMillis.after(newest, within);
  }
}
