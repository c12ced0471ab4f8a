package dev.lookback.index.search;

/**
 * The occurrences of a needle in a range of a stream, ordered by offset and then length. This
 * object takes little memory however many there are, and is valid until the index is next changed.
 */
public interface Occurrences {
  /**
   * Returns the number of occurrences. A tree that lies wholly inside the range counts its
   * occurrences without visiting them.
   */
  long count();

  /** Visits the occurrences from the oldest to the newest. */
  void oldestFirst(Visitor visitor);

  /**
   * Visits the occurrences from the newest to the oldest. In text that has trees, a visitor that
   * stops early avoids the cost of the older ones.
   */
  void newestFirst(Visitor visitor);

  /** Receives occurrences. It may read the stream's text, and may throw to abandon the search. */
  interface Visitor {
    /** Takes an occurrence, and returns whether to go on. */
    boolean visit(long offset, int length);
  }
}
