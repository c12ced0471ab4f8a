package dev.lookback.index.text;

/** A stream's text, of bytes or of 64-bit symbols, as a build reads it. */
public interface SymbolSource {
  /** Returns whether the symbols are longs rather than bytes. */
  boolean isWide();

  /** Copies symbols into a {@code long[]} if they are wide, and else into a {@code byte[]}. */
  void copy(long offset, Object into, int at, int length);
}
