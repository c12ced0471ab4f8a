package dev.lookback.match.query;

import dev.lookback.event.Breakdown;
import dev.lookback.index.cost.Slice;
import java.util.Deque;

/** The first pass of a query, which counts the occurrences and keeps the newest. */
interface FirstPass {
  /**
   * An occurrence.
   *
   * @param length may be {@link WindowSearch#UNLOCATED}
   * @param record the number of its record, or 0 if that has not been looked up
   */
  record Found(long offset, int length, long record) {}

  /** Goes on counting, and returns whether the count is complete. */
  boolean advance(Slice slice);

  long count();

  /** Returns the kept occurrences, oldest first. */
  Deque<Found> newest();

  Breakdown breakdown();
}
