package dev.lookback.index.search;

import dev.lookback.index.cost.Slice;

/** The number of occurrences of a needle, and the newest of them. */
public interface Count {
  /** Does a slice of the work of {@link #count}, and returns whether all of it is done. */
  boolean prepareCount(Slice slice);

  /** Returns the number of occurrences. */
  long count();

  /** Visits the occurrences from the newest to the oldest, until the visitor asks to stop. */
  void newestFirst(Occurrences.Visitor visitor);
}
