package dev.lookback.index.text;

/** The text of a stream of bytes or 64-bit symbols, from which a tree build copies its input. */
public interface SymbolSource {
  /** Returns whether the symbols are longs rather than bytes. */
  boolean isWide();

  /**
   * Copies {@code length} symbols from the stream offset {@code offset} to {@code into[at]} onward.
   * The array is a {@code long[]} if the symbols are wide, and otherwise a {@code byte[]}.
   */
  void copy(long offset, Object into, int at, int length);
}
