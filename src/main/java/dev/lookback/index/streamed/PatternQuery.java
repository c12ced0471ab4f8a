package dev.lookback.index.streamed;

import dev.lookback.index.standalone.WindowEngine;
import dev.lookback.index.tree.Offsets;
import org.jspecify.annotations.Nullable;

/** The life of a streamed query: open while its pattern arrives, perhaps waiting, then answered. */
public final class PatternQuery {
  private final WindowEngine engine;
  private final long from;
  private final long to;
  private @Nullable PatternMatch match;
  private @Nullable Offsets answer;
  private boolean empty = true;

  public PatternQuery(WindowEngine engine, PatternMatch match) {
    this.engine = engine;
    this.from = engine.windowStart();
    this.to = engine.windowEnd();
    this.match = match;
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
    if (match == null) {
      throw new IllegalStateException("The query is closed");
    }
    engine.patternSymbolArrived();
    match.feed(symbol);
    empty = false;
  }

  /** Ends the pattern, unless it has ended. */
  public void close() {
    PatternMatch ended = match;
    match = null;
    if (ended != null) {
      engine.patternEnded(this, ended);
    }
  }

  /** Returns whether the occurrences are there. */
  public boolean isAnswered() {
    return answer != null;
  }

  /** Returns the occurrences, ending the wait for them if need be. */
  public Offsets occurrences() {
    if (match != null) {
      throw new IllegalStateException("The query is still open: close it first");
    }
    if (answer == null && !empty) {
      engine.flush();
    }
    if (answer == null) {
      throw new IllegalStateException("The pattern is empty");
    }
    return answer;
  }

  public boolean isEmpty() {
    return empty;
  }

  public void answer(Offsets occurrences) {
    answer = occurrences;
  }
}
