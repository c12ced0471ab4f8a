package dev.lookback.index.search;

import dev.lookback.index.text.TextSource;
import org.jspecify.annotations.Nullable;

/**
 * The occurrences of a needle in a range of a stream, ordered by offset and then length. This
 * object takes little memory however many there are, and is valid until the stream next grows.
 * Trees may be built and evicted in the meantime.
 */
public interface Occurrences extends Count, TextSource {
  /**
   * Returns the number of occurrences. A tree that lies wholly inside the range counts its
   * occurrences without visiting them.
   */
  @Override
  long count();

  /**
   * Estimates what visiting all occurrences would cost, in scanned bytes, without reading any text.
   * It may stop at any value above {@code enough}.
   */
  long estimateCost(long enough);

  /**
   * Returns the next few occurrences, from the oldest on, or null after the last. Each call does a
   * bounded amount of work, so a batch may be empty.
   */
  @Nullable OccurrenceBuffer nextBatch();

  /** Visits the occurrences from the oldest to the newest. */
  void oldestFirst(Visitor visitor);

  /**
   * Visits the occurrences from the newest to the oldest. In text that has trees, a visitor that
   * stops early avoids the cost of the older ones.
   */
  @Override
  void newestFirst(Visitor visitor);

  /** Receives occurrences. It may read the stream's text, and may throw to abandon the search. */
  interface Visitor {
    /** Takes an occurrence, and returns whether to go on. */
    boolean visit(long offset, int length);
  }
}
