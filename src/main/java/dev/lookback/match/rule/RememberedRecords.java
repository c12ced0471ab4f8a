package dev.lookback.match.rule;

import dev.lookback.event.Rule;
import dev.lookback.match.EpochMillis;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.LongConsumer;

/** The matching records that a rule remembers on its way to the threshold. */
final class RememberedRecords {
  /** How many of a firing's records have a hit in its alert. */
  static final int HITS_PER_ALERT = 10;

  static final int RAM_BYTES_EACH = 40;

  private record Mark(long recordNumber, long timestamp) {}

  /** By time, since records need not come in the order of their timestamps. */
  private final PriorityQueue<Mark> marks =
      new PriorityQueue<>(1, Comparator.comparingLong(Mark::timestamp));

  /** Forgets the records that are too old for a match at this time, and reports their numbers. */
  void forgetBefore(Rule rule, long timestamp, LongConsumer forgotten) {
    Duration within = rule.within();
    while (within != null
        && !marks.isEmpty()
        && EpochMillis.after(marks.element().timestamp(), within) <= timestamp) {
      forgotten.accept(marks.remove().recordNumber());
    }
  }

  /**
   * Returns whether it is enough to count the oldest record once another comes: no time can forget
   * it, and no alert will show it.
   */
  boolean hasAllItNeeds(Rule rule) {
    return rule.within() == null && marks.size() >= HITS_PER_ALERT - 1;
  }

  /** Removes the record that came first, and returns its number. */
  long dropOldest() {
    Mark oldest = Collections.min(marks, Comparator.comparingLong(Mark::recordNumber));
    marks.remove(oldest);
    return oldest.recordNumber();
  }

  /** Returns the time by which all the records are forgotten, or {@link EpochMillis#NEVER}. */
  long emptyAt(Rule rule) {
    Duration within = rule.within();
    long newest = marks.stream().mapToLong(Mark::timestamp).max().orElse(Long.MIN_VALUE);
    return within == null ? EpochMillis.NEVER : EpochMillis.after(newest, within);
  }

  void add(long recordNumber, long timestamp) {
    marks.add(new Mark(recordNumber, timestamp));
  }

  /** Forgets all records, and returns their numbers in ascending order. */
  long[] drain() {
    long[] numbers = marks.stream().mapToLong(Mark::recordNumber).sorted().toArray();
    marks.clear();
    return numbers;
  }

  int size() {
    return marks.size();
  }

  /** Returns where, in a drained array, the records begin that join the firing one in its alert. */
  static int firstShown(long[] numbers) {
    return Math.max(0, numbers.length - (HITS_PER_ALERT - 1));
  }
}
