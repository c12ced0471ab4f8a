package dev.lookback.index;

import dev.lookback.index.standalone.StandaloneIndex;
import java.util.Objects;
import java.util.stream.LongStream;

/**
 * A substring index of the latest symbols of a stream of tokens or event ids. Every {@code long} is
 * a symbol.
 *
 * <pre>{@code
 * SymbolWindowIndex index = new SymbolWindowIndex(1_000_000);
 * index.append(new long[] {401, 401, 200, 401, 200});
 * long[] offsets = index.find(401, 200);     // 1, 3
 * }</pre>
 *
 * <p>The delay applies only to a {@link StreamedQuery}: a pattern that is passed whole is answered
 * at once. An empty pattern is refused with an {@link IllegalArgumentException}.
 */
public final class SymbolWindowIndex extends WindowIndex {
  /**
   * Creates an index of the last {@code window} symbols, with {@link IndexSettings#of defaults}.
   */
  public SymbolWindowIndex(int window) {
    this(IndexSettings.of(window));
  }

  /** Creates an empty index. */
  public SymbolWindowIndex(IndexSettings settings) {
    this(settings, open(settings, 0, new long[0]));
  }

  SymbolWindowIndex(IndexSettings settings, StandaloneIndex standalone) {
    super(settings, standalone);
  }

  /**
   * Recreates an index from its {@link #windowStart} and {@link #windowText}, as {@link
   * SlidingWindowIndex#restore} does.
   *
   * @throws IllegalArgumentException if the offset is negative or the text exceeds the window
   */
  public static SymbolWindowIndex restore(
      IndexSettings settings, long windowStart, long[] windowText) {
    return new SymbolWindowIndex(settings, open(settings, windowStart, windowText));
  }

  /** Returns a copy of the symbols in the window. */
  public long[] windowText() {
    long[] text = new long[standalone.windowLength()];
    standalone.copyWindow(text);
    return text;
  }

  /** Appends one symbol to the stream. */
  public void append(long symbol) {
    standalone.append(symbol);
  }

  /** Appends symbols to the stream. */
  public void append(long[] symbols) {
    append(symbols, 0, symbols.length);
  }

  /** Appends {@code length} symbols, from {@code symbols[from]} on, to the stream. */
  public void append(long[] symbols, int from, int length) {
    Objects.checkFromIndexSize(from, length, symbols.length);
    standalone.append(symbols, from, length);
  }

  /** Returns how often the pattern occurs in the window. */
  public long count(long... pattern) {
    return standalone.find(pattern).count();
  }

  /** Returns the offsets of all occurrences in the window, ascending. */
  public long[] find(long... pattern) {
    LongStream.Builder offsets = LongStream.builder();
    standalone.find(pattern).forEachRemaining(offsets);
    return offsets.build().sorted().toArray();
  }
}
