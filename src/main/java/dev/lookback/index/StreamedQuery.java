package dev.lookback.index;

import dev.lookback.index.streamed.PatternQuery;
import java.util.PrimitiveIterator;

/**
 * A query whose pattern arrives one symbol at a time. The pattern's length need not be known in
 * advance.
 *
 * <pre>{@code
 * StreamedQuery query = index.openQuery();
 * query.feed('o').feed('k').close();
 * query.occurrences().forEachRemaining((long offset) -> System.out.println(offset));
 * }</pre>
 *
 * <p>Without a delay the query is answered when it is closed. With one, it is answered before that
 * many further symbols of text or patterns have arrived. Either way the answer is for the window as
 * it was when the query was opened.
 */
public final class StreamedQuery implements AutoCloseable {
  private final PatternQuery query;
  private final boolean ofBytes;

  StreamedQuery(PatternQuery query, boolean ofBytes) {
    this.query = query;
    this.ofBytes = ofBytes;
  }

  /**
   * Appends a symbol to the pattern.
   *
   * @param symbol the next symbol; for an index of bytes, a signed or unsigned byte (-128 to 255)
   * @return this query
   * @throws IllegalArgumentException if the index is of bytes and the symbol is not one
   * @throws IllegalStateException if the query is closed
   */
  public StreamedQuery feed(long symbol) {
    if (ofBytes && (symbol < Byte.MIN_VALUE || symbol > 0xff)) {
      throw new IllegalArgumentException("The index is of bytes, and " + symbol + " is not one");
    }
    query.feed(ofBytes ? symbol & 0xff : symbol);
    return this;
  }

  /**
   * Ends the pattern, after which the index accepts text and other queries again. Closing a second
   * time does nothing.
   */
  @Override
  public void close() {
    query.close();
  }

  /** Returns whether the answer is ready, so that {@link #occurrences} returns without any work. */
  public boolean isAnswered() {
    return query.isAnswered();
  }

  /**
   * Returns the offsets of the occurrences, in no particular order and at a constant cost each. If
   * the query is still waiting, this first does what {@link WindowIndex#flush} does.
   *
   * <p>Every call returns the same iterator. It stays valid when more text is appended, because it
   * refers to the trees that it still needs. Those cannot be garbage-collected in the meantime.
   *
   * @throws IllegalStateException if the query is still open, or its pattern is empty
   */
  public PrimitiveIterator.OfLong occurrences() {
    return query.occurrences();
  }

  /** Returns the offset at which the window started when the query was opened. */
  public long windowStart() {
    return query.from();
  }

  /** Returns the offset at which the window ended when the query was opened. */
  public long windowEnd() {
    return query.to();
  }
}
