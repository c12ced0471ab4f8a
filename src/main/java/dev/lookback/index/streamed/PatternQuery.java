package dev.lookback.index.streamed;

import dev.lookback.index.tree.OffsetIterator;
import org.jspecify.annotations.Nullable;

/**
 * The state of one streamed query. It is open while its pattern arrives, may then wait in a batch,
 * and is finally answered.
 */
public final class PatternQuery {
  private final StreamedQueries queries;
  private final long from;
  private final long to;
  private @Nullable StreamedMatcher matcher;
  private @Nullable OffsetIterator answer;
  private boolean empty = true;

  PatternQuery(StreamedQueries queries, StreamedMatcher matcher, long from, long to) {
    this.queries = queries;
    this.from = from;
    this.to = to;
    this.matcher = matcher;
  }

  /** Returns the offset at which the window started when the query was opened. */
  public long from() {
    return from;
  }

  /** Returns the offset at which the window ended when the query was opened. */
  public long to() {
    return to;
  }

  /** Appends a symbol to the pattern. A byte must be given as 0 to 255. */
  public void feed(long symbol) {
    if (matcher == null) {
      throw new IllegalStateException("The query is closed");
    }
    queries.patternSymbolArrived();
    matcher.feed(symbol);
    empty = false;
  }

  /** Ends the pattern. Closing a second time does nothing. */
  public void close() {
    StreamedMatcher ended = matcher;
    matcher = null;
    if (ended != null) {
      queries.patternEnded(this, ended);
    }
  }

  /** Returns whether the answer is ready. */
  public boolean isAnswered() {
    return answer != null;
  }

  /**
   * Returns the occurrences. If this query is still waiting, all waiting queries are answered
   * first.
   */
  public OffsetIterator occurrences() {
    if (matcher != null) {
      throw new IllegalStateException("The query is still open: close it first");
    }
    if (answer == null && !empty) {
      queries.flush();
    }
    if (answer == null) {
      throw new IllegalStateException("The pattern is empty");
    }
    return answer;
  }

  boolean isEmpty() {
    return empty;
  }

  void answer(OffsetIterator occurrences) {
    answer = occurrences;
  }
}
