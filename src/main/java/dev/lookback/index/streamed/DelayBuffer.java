package dev.lookback.index.streamed;

import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.text.SymbolText;
import org.jspecify.annotations.Nullable;

/**
 * Decides when delayed queries are answered. A batch collects queries for half the delay, counted
 * from its first query. It is then <em>flushed</em>: the work of answering it is spread over the
 * other half. Time is counted in symbols, of text and of patterns alike.
 */
final class DelayBuffer {
  private final SegmentSet segmentSet;
  private final SymbolText text;
  private final long halfDelay;

  private @Nullable DelayedBatch filling;

  /** How many symbols have arrived since the first query of {@link #filling}. */
  private long fillingAge;

  private @Nullable DelayedBatch flushing;
  private long flushUnitsPerSymbol;

  /** Creates the buffer for a delay that is 0 or a power of two, and at most half the window. */
  DelayBuffer(SegmentSet segmentSet, SymbolText text, long delay) {
    this.segmentSet = segmentSet;
    this.text = text;
    this.halfDelay = delay / 2;
  }

  void add(PatternQuery query, LongList pattern) {
    if (filling == null) {
      filling = new DelayedBatch(segmentSet, text);
      fillingAge = 0;
    }
    filling.add(query, pattern);
  }

  /**
   * Advances the time by {@code symbols}, and does their share of the flush. Call it before those
   * symbols push any text out of the window.
   */
  void pass(long symbols) {
    flushFor(symbols);
    if (filling != null) {
      fillingAge += symbols;
      if (fillingAge >= halfDelay) {
        beginFlush(filling);
        flushFor(fillingAge - halfDelay + 1);
      }
    }
  }

  /** Answers every waiting query now. */
  void flush() {
    while (flushing != null || filling != null) {
      flush(Long.MAX_VALUE);
    }
  }

  /** Does about {@code units} of work on the oldest batch, whatever its age. */
  void flush(long units) {
    if (flushing == null && filling != null) {
      beginFlush(filling);
    }
    if (flushing != null && flushing.work(units)) {
      flushing = null;
    }
  }

  void abandon() {
    if (flushing != null) {
      flushing.releaseTail();
    }
    flushing = null;
    filling = null;
  }

  long ramBytesUsed() {
    return (filling == null ? 0 : filling.ramBytesUsed(segmentSet.segments()))
        + (flushing == null ? 0 : flushing.ramBytesUsed(segmentSet.segments()));
  }

  private void beginFlush(DelayedBatch batch) {
    if (flushing != null) {
      // It has outlasted its share of the delay, because the budget denied it a tree over the tail.
      flushing.work(Long.MAX_VALUE);
    }
    flushUnitsPerSymbol = batch.seal() / halfDelay + 1;
    flushing = batch;
    filling = null;
  }

  private void flushFor(long symbols) {
    if (flushing != null && flushing.work(flushUnitsPerSymbol * Math.min(symbols, halfDelay))) {
      flushing = null;
    }
  }
}
