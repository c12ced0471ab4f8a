package dev.lookback.index;

import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.standalone.StandaloneIndex;

/**
 * A substring index of the latest symbols of a stream. This is the common base of {@link
 * SlidingWindowIndex}, for bytes, and {@link SymbolWindowIndex}, for 64-bit symbols.
 *
 * <p>An offset is a position in the whole stream, counted from 0. An occurrence counts only if it
 * lies wholly in the window, and occurrences may overlap. Every answer is the same as a plain scan
 * of the window would give.
 *
 * <p>An index is not thread-safe, not even for searches alone. It has no thread of its own: each
 * call does a bounded share of the work of building its trees.
 */
public abstract sealed class WindowIndex permits SlidingWindowIndex, SymbolWindowIndex {
  final StandaloneIndex standalone;
  private final IndexSettings settings;

  WindowIndex(IndexSettings settings, StandaloneIndex standalone) {
    this.settings = settings;
    this.standalone = standalone;
  }

  /**
   * Creates the index that a subclass wraps. Its stream begins at the offset {@code start} with
   * {@code symbols}, a {@code byte[]} or a {@code long[]}.
   */
  static StandaloneIndex open(IndexSettings settings, long start, Object symbols) {
    int window = settings.window();
    long delay = SegmentPlan.usableDelay(window, settings.delay());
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
   * Begins a query whose pattern arrives one symbol at a time. Until it is closed, the index
   * refuses new text and other queries.
   *
   * @throws IllegalStateException if another streamed query is open
   */
  public final StreamedQuery openQuery() {
    return new StreamedQuery(standalone.openQuery(), this instanceof SlidingWindowIndex);
  }

  /** Answers every waiting {@link StreamedQuery} now, without waiting for the rest of its delay. */
  public final void flush() {
    standalone.flush();
  }

  /**
   * Finishes the trees that later calls would otherwise build a little at a time, such as those
   * missing after a restore. This changes no answer, and can take as long as indexing the whole
   * window.
   */
  public final void catchUp() {
    standalone.catchUp();
  }

  /** Returns an estimate of the heap that the index takes, in bytes. */
  public final long ramBytesUsed() {
    return standalone.ramBytesUsed();
  }
}
