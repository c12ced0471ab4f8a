package dev.lookback.index.search;

/**
 * The occurrences of a needle in a range of a stream, ordered by offset and then length. It takes
 * little memory however many there are, and is valid until the index is next changed.
 */
public interface Occurrences {
  /** Returns how many there are, without visiting those in trees wholly inside the range. */
  long count();

  /** Visits them from the oldest on. */
  void oldestFirst(Visitor visitor);

  /** Visits them from the newest back. Where trees stand, stopping early saves the rest. */
  void newestFirst(Visitor visitor);

  /** Receives occurrences. It may read the stream's text, and may throw to abandon the search. */
  interface Visitor {
    /** Takes an occurrence, and returns whether to go on. */
    boolean visit(long offset, int length);
  }
}
