package dev.lookback.index.scan;

import java.util.function.IntToLongFunction;

/**
 * The Knuth-Morris-Pratt automaton of a pattern, and one run of it. Both the construction and the
 * run proceed one comparison at a time, so that either can be spread. The construction takes at
 * most two comparisons for each symbol of the pattern, and a run two for each symbol of the text.
 */
public final class Kmp {
  private final IntToLongFunction pattern;
  private final int length;

  /** For each length of a prefix of the pattern, that of the longest border of the prefix. */
  private final int[] borders;

  private int prepared = 1;
  private int matched;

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

  /** Forgets the text so far. */
  public void restart() {
    matched = 0;
  }

  /** Makes one comparison, and returns false if the same symbol must be offered again. */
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
