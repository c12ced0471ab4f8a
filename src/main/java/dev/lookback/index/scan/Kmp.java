package dev.lookback.index.scan;

import java.util.function.IntToLongFunction;

/**
 * The Knuth-Morris-Pratt automaton of a pattern, and one run of it. Both the construction and the
 * run proceed one comparison at a time, so that a caller can pause either. The construction takes
 * at most two comparisons for each symbol of the pattern, and a run two for each symbol of the
 * text.
 */
public final class Kmp {
  private final IntToLongFunction pattern;
  private final int length;

  /**
   * At index n, the length of the longest border of the pattern's first n symbols. A border is a
   * proper prefix that is also a suffix.
   */
  private final int[] borders;

  private int prepared = 1;
  private int matched;

  /**
   * Creates the automaton for the symbols that {@code pattern} gives for 0 to {@code length - 1}.
   * Call {@link #prepare} until {@link #isPrepared} before offering any text.
   */
  public Kmp(IntToLongFunction pattern, int length) {
    this.pattern = pattern;
    this.length = length;
    this.borders = new int[length + 1];
  }

  public boolean isPrepared() {
    return prepared == length;
  }

  /** Makes the next comparison of the construction, which is a run over the pattern itself. */
  public void prepare() {
    if (offer(pattern.applyAsLong(prepared))) {
      borders[++prepared] = matched;
    }
    if (isPrepared()) {
      restart();
    }
  }

  /** Starts a new run, forgetting the text that was offered so far. */
  public void restart() {
    matched = 0;
  }

  /**
   * Compares the next symbol of the text with one symbol of the pattern. Returns true if the symbol
   * was consumed, and false if it must be offered again.
   */
  public boolean offer(long symbol) {
    if (matched == length) {
      matched = borders[length];
    }
    if (pattern.applyAsLong(matched) == symbol) {
      matched++;
      return true;
    }
    boolean consumed = matched == 0;
    matched = borders[matched];
    return consumed;
  }

  /** Returns whether an occurrence ends with the last symbol that was consumed. */
  public boolean isMatch() {
    return matched == length;
  }
}
