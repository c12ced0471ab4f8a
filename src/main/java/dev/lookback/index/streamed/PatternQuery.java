package dev.lookback.index.streamed;

import dev.lookback.index.tree.OffsetIterator;
import org.jspecify.annotations.Nullable;

/** The life of a streamed query: open while its pattern arrives, perhaps waiting, then answered. */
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

  /** Returns the start of the window that the query was asked of. */
  public long from() {
    return from;
  }

  /** Returns the end of the window that the query was asked of. */
  public long to() {
    return to;
  }

  /** Takes the pattern's next symbol; a byte as 0 to 255. */
  public void feed(long symbol) {
    if (matcher == null) {
      throw new IllegalStateException("The query is closed");
    }
    queries.patternSymbolArrived();
    matcher.feed(symbol);
    empty = false;
  }

  /** Ends the pattern, unless it has ended. */
  public void close() {
    StreamedMatcher ended = matcher;
    matcher = null;
    if (ended != null) {
      queries.patternEnded(this, ended);
    }
  }

  /** Returns whether the occurrences are there. */
  public boolean isAnswered() {
    return answer != null;
  }

  /** Returns the occurrences, ending the wait for them if need be. */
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
