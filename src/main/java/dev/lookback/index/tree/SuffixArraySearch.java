package dev.lookback.index.tree;

import dev.lookback.bytes.Words;
import java.util.Arrays;

/**
 * Finds the range of leaves of one string in each of many trees over bytes, by binary search.
 *
 * <p>Each tree has two searches, one for each end of its range. A search first bisects the samples,
 * using the first 16 bytes of their suffixes ({@link SuffixTree#sampleWords}), and then the leaves
 * that remain.
 *
 * <p>Each step of a binary search is a cache miss that depends on the step before. So all searches
 * advance in lockstep and without branches, which lets the processor wait for the misses of one
 * round together.
 */
final class SuffixArraySearch {
  private static final int PREFIX = 2 * Long.BYTES;

  private final SuffixTree[] trees;
  private final byte[] string;

  // The string's first 16 bytes as two big-endian words. A shorter string is padded with 0x00 bytes
  // to find the start of the range, and with 0xFF bytes to find its end.
  private final long startHigh;
  private final long startLow;
  private final long endHigh;
  private final long endLow;

  // Search 2i finds the start of the range in tree i, and search 2i + 1 its end. The answer is at
  // least its base and at most its limit.
  private final int[] bases;
  private final int[] limits;

  // What each search has read in the current round. The reads are done in short loops of their own,
  // so that many cache misses overlap.
  private final int[] positions;
  private final long[] highs;
  private final long[] lows;

  SuffixArraySearch(SuffixTree[] trees, byte[] string) {
    this.trees = trees;
    this.string = string;
    bases = new int[2 * trees.length];
    limits = new int[2 * trees.length];
    positions = new int[2 * trees.length];
    highs = new long[2 * trees.length];
    lows = new long[2 * trees.length];
    byte[] prefix = Arrays.copyOf(string, PREFIX);
    startHigh = Words.bigEndianLongAt(prefix, 0);
    startLow = Words.bigEndianLongAt(prefix, Long.BYTES);
    Arrays.fill(prefix, Math.min(string.length, PREFIX), PREFIX, (byte) -1);
    endHigh = Words.bigEndianLongAt(prefix, 0);
    endLow = Words.bigEndianLongAt(prefix, Long.BYTES);
  }

  /**
   * Returns the ranges. For tree i, index {@code 2i} has the first leaf, and index {@code 2i + 1}
   * the leaf after the last.
   */
  int[] find() {
    int widest = 0;
    for (int search = 0; search < limits.length; search++) {
      limits[search] = trees[search >> 1].sampleWords.length / 2;
      widest |= limits[search];
    }
    for (int step = Integer.highestOneBit(widest); step > 0; step >>= 1) {
      readSamples(step);
      stepByWords(step);
    }
    // Comparing two words is enough if the string fits in them, unless it ends in a zero byte: that
    // could match the zero padding after the text.
    boolean wordsDecide = string.length <= PREFIX && string[string.length - 1] != 0;
    for (int step = Integer.highestOneBit(enterGaps(wordsDecide)); step > 0; step >>= 1) {
      readLeaves(step);
      readText();
      if (wordsDecide) {
        stepByWords(step);
      } else {
        stepByText(step);
      }
    }
    return bases;
  }

  private void readSamples(int step) {
    for (int search = 0; search < bases.length; search++) {
      if (step <= limits[search]) {
        long[] words = trees[search >> 1].sampleWords;
        int end = 2 * reach(search, step);
        highs[search] = words[end - 2];
        lows[search] = words[end - 1];
      }
    }
  }

  /**
   * Converts each search's bounds from samples to leaves. Returns a number with the same highest
   * bit as the size of the largest remaining range.
   */
  private int enterGaps(boolean wordsDecide) {
    int widest = 0;
    for (int i = 0; i < trees.length; i++) {
      int startGap = bases[2 * i] * SampledLeaves.SPARSE;
      int endGap = bases[2 * i + 1] * SampledLeaves.SPARSE;
      int limit = Math.min(trees[i].length(), endGap + SampledLeaves.SPARSE - 1);
      bases[2 * i] = startGap;
      limits[2 * i] = wordsDecide ? Math.min(limit, startGap + SampledLeaves.SPARSE - 1) : limit;
      bases[2 * i + 1] = wordsDecide ? endGap : startGap;
      limits[2 * i + 1] = limit;
      widest |= (limit - bases[2 * i + 1]) | (limits[2 * i] - startGap);
    }
    return widest;
  }

  private void readLeaves(int step) {
    for (int search = 0; search < positions.length; search++) {
      positions[search] = trees[search >> 1].suffixes[reach(search, step) - 1];
    }
  }

  private void readText() {
    for (int search = 0; search < positions.length; search++) {
      byte[] text = trees[search >> 1].bytes();
      highs[search] = Words.bigEndianLongAt(text, positions[search]);
      lows[search] = Words.bigEndianLongAt(text, positions[search] + Long.BYTES);
    }
  }

  private void stepByWords(int step) {
    for (int start = 0; start < bases.length; start += 2) {
      int end = start + 1;
      if (step <= limits[end]) {
        advance(start, reach(start, step), beforeStart(highs[start], lows[start]));
        advance(end, reach(end, step), beforeEnd(highs[end], lows[end]));
      }
    }
  }

  private void stepByText(int step) {
    for (int search = 0; search < positions.length; search++) {
      if (bases[search] < limits[search]) {
        SuffixTree tree = trees[search >> 1];
        int from = positions[search];
        int to = from + Math.min(string.length, tree.length() - from);
        int order = Arrays.compareUnsigned(tree.bytes(), from, to, string, 0, string.length);
        advance(search, reach(search, step), (order - (search & 1)) >> 31);
      }
    }
  }

  private int reach(int search, int step) {
    return Math.min(bases[search] + step, limits[search]);
  }

  /** Moves a search's base to {@code reach} if {@code mask} is all ones, and leaves it if 0. */
  private void advance(int search, int reach, int mask) {
    bases[search] += (reach - bases[search]) & mask;
  }

  private int beforeStart(long high, long low) {
    return (int) below(high, startHigh, below(low, startLow, 0));
  }

  private int beforeEnd(long high, long low) {
    return (int) below(high, endHigh, below(low, endLow, -1));
  }

  /** Returns all ones if {@code left < right}, unsigned, {@code ifEqual} if equal, and else 0. */
  private static long below(long left, long right, long ifEqual) {
    return ((~left & right) | (~(left ^ right) & (left - right + ifEqual))) >> 63;
  }
}
