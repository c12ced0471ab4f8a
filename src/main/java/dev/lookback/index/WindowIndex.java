package dev.lookback.index;

import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.standalone.StandaloneIndex;

/**
 * A substring index of the latest symbols of a stream: what {@link SlidingWindowIndex}, for bytes,
 * and {@link SymbolWindowIndex}, for 64-bit symbols, have in common.
 *
 * <p>An offset is a position in the whole stream, from 0. An occurrence lies wholly in the window,
 * and overlapping ones all count. Every answer is that of a plain scan of the window.
 *
 * <p>An index is not thread-safe, not even for searches alone. It has no thread of its own: each
 * call does a bounded share of the building.
 */
public abstract sealed class WindowIndex permits SlidingWindowIndex, SymbolWindowIndex {
  final StandaloneIndex standalone;
  private final IndexSettings settings;

  WindowIndex(IndexSettings settings, StandaloneIndex standalone) {
    this.settings = settings;
    this.standalone = standalone;
  }

  /** Returns an index whose stream begins with a {@code byte[]} or a {@code long[]} of symbols. */
  static StandaloneIndex open(IndexSettings settings, long start, Object symbols) {
    int window = settings.window();
    long delay = StandaloneIndex.usableDelay(window, settings.delay());
    SegmentPlan plan = SegmentPlan.of(settings.layout() == IndexLayout.PAPER, window, delay);
    boolean eager = settings.policy() == IndexPolicy.EAGER;
    return new StandaloneIndex(plan, eager, window, delay, start, symbols);
  }

  /** Returns the settings that the index was created with. */
  public final IndexSettings settings() {
    return settings;
  }

  /** Returns the offset of the window's first symbol. */
  public final long windowStart() {
    return standalone.windowStart();
  }

  /** Returns the offset after the window's last symbol, which is the length of the stream. */
  public final long windowEnd() {
    return standalone.windowEnd();
  }

  /**
   * Begins a query whose pattern arrives one symbol at a time. Until it is closed, the index takes
   * no text and no other query.
   *
   * @throws IllegalStateException if another streamed query is open
   */
  public final StreamedQuery openQuery() {
    return new StreamedQuery(standalone.openQuery(), this instanceof SlidingWindowIndex);
  }

  /** Answers every {@link StreamedQuery} that is waiting out its delay. */
  public final void flush() {
    standalone.flush();
  }

  /**
   * Builds now the trees that later calls would build a little at a time, as after a restore. This
   * changes no answer, and can take as long as indexing the whole window.
   */
  public final void catchUp() {
    standalone.catchUp();
  }

  /** Returns an estimate of the heap that the index takes, in bytes. */
  public final long ramBytesUsed() {
    return standalone.ramBytesUsed();
  }
}
