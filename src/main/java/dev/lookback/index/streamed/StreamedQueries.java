package dev.lookback.index.streamed;

import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.text.SymbolText;
import dev.lookback.index.tree.OffsetIterator;

/**
 * The streamed queries of one index: at most one that is open, and those that are closed and wait
 * for a delayed answer.
 */
public final class StreamedQueries {
  private final SegmentSet segmentSet;
  private final SymbolText text;
  private final DelayBuffer delayed;

  private boolean patternArriving;

  /**
   * Creates the queries of an index. The delay must be 0 or a power of two, and at most half the
   * window.
   */
  public StreamedQueries(SegmentSet segmentSet, SymbolText text, long delay) {
    this.segmentSet = segmentSet;
    this.text = text;
    this.delayed = new DelayBuffer(segmentSet, text, delay);
  }

  /**
   * Begins a query of the text from an offset on. The segments must be up to date with the text.
   */
  public PatternQuery open(long windowStart) {
    segmentSet.searched(windowStart, segmentSet.length());
    patternArriving = true;
    boolean hasAllPaperTrees = segmentSet.plan().isPaper() && segmentSet.isComplete();
    return new PatternQuery(
        this,
        new StreamedMatcher(segmentSet, text, windowStart, hasAllPaperTrees),
        windowStart,
        segmentSet.length());
  }

  /** Answers a whole pattern at once. The segments must be up to date with the text. */
  public OffsetIterator find(long[] pattern) {
    segmentSet.searched(segmentSet.retainedFrom(), segmentSet.length());
    StreamedMatcher matcher =
        new StreamedMatcher(segmentSet, text, segmentSet.retainedFrom(), false);
    for (long symbol : pattern) {
      matcher.feed(symbol);
    }
    return matcher.finish();
  }

  /** Throws if a query is open. The text must not change while a pattern is arriving. */
  public void checkNoneIsOpen() {
    if (patternArriving) {
      throw new IllegalStateException("A streamed query is open: close it first");
    }
  }

  /**
   * Counts {@code symbols} of text or patterns toward the delay of the waiting queries, and does
   * their share of the work of answering them. Call it before the symbols push any text out of the
   * window.
   */
  public void pass(long symbols) {
    delayed.pass(symbols);
  }

  /** Answers every waiting query now. */
  public void flush() {
    delayed.flush();
  }

  /** Does about {@code units} of the work of {@link #flush}. */
  public void flush(long units) {
    delayed.flush(units);
  }

  /** Drops the waiting queries, and releases the memory of their batch. */
  public void abandon() {
    delayed.abandon();
  }

  /** Returns the heap that the waiting queries take. */
  public long ramBytesUsed() {
    return delayed.ramBytesUsed();
  }

  void patternSymbolArrived() {
    delayed.pass(1);
    segmentSet.context().stats().spend(1);
  }

  void patternEnded(PatternQuery query, StreamedMatcher matcher) {
    patternArriving = false;
    if (query.isEmpty()) {
      return;
    }
    if (matcher.isShort()) {
      matcher.release();
      delayed.add(query, matcher.pattern);
    } else {
      query.answer(matcher.finish());
    }
  }
}
