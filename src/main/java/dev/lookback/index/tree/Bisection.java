package dev.lookback.index.tree;

import java.util.Arrays;

/**
 * Finds the leaves of one string in up to 64 trees over bytes.
 *
 * <p>A search is a chain of cache misses, so all searches advance in lockstep and without branches:
 * the processor then waits for the misses of one round together. Each tree has two searches, one
 * for each end of the range. They bisect the samples' first words, and then a gap of leaves.
 */
final class Bisection {
  private static final int SEARCHES = 2 * Long.SIZE;
  private static final int PREFIX = 2 * Long.BYTES;

  // Search 2i finds the start of the range in tree members[i], and search 2i + 1 its end. Its
  // answer lies in [bases, bases + sizes].
  private final int[] members = new int[Long.SIZE];
  private final int[] bases = new int[SEARCHES];
  private final int[] sizes = new int[SEARCHES];
  private final int[] positions = new int[SEARCHES];
  private final long[] highs = new long[SEARCHES];
  private final long[] lows = new long[SEARCHES];

  /** The string's first two words filled up with zeros, and then the same filled up with ones. */
  private final long[] bounds = new long[4];

  private final byte[] prefix = new byte[PREFIX];

  /** Reports the ranges of a string in {@code trees[first + i]} for each bit i. */
  void find(SuffixTree[] trees, int first, long mask, byte[] string, TreeSearch.Sink sink) {
    int length = string.length;
    int count = 0;
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      members[count++] = first + Long.numberOfTrailingZeros(rest);
    }
    setBounds(string);
    bisectSamples(trees, count);
    // The zeros behind the text could pass for a string's own final zero.
    boolean wordsDecide = length <= PREFIX && string[length - 1] != 0;
    int largest = 0;
    for (int i = 0; i < count; i++) {
      int leaves = trees[members[i]].length();
      int startGap = bases[2 * i] * Samples.SPARSE;
      int endGap = bases[2 * i + 1] * Samples.SPARSE;
      int end = Math.min(leaves, endGap + Samples.SPARSE - 1);
      bases[2 * i] = startGap;
      sizes[2 * i] = Math.min(end, wordsDecide ? startGap + Samples.SPARSE - 1 : end) - startGap;
      bases[2 * i + 1] = wordsDecide ? endGap : startGap;
      sizes[2 * i + 1] = end - bases[2 * i + 1];
      largest |= sizes[2 * i] | sizes[2 * i + 1];
    }
    for (; largest > 0; largest >>= 1) {
      readLeaves(trees, count);
      if (wordsDecide) {
        halveByWords(count);
      } else {
        halveByText(trees, count, string);
      }
    }
    for (int i = 0; i < count; i++) {
      if (bases[2 * i] < bases[2 * i + 1]) {
        sink.accept(members[i], bases[2 * i], bases[2 * i + 1], length);
      }
    }
  }

  private void setBounds(byte[] string) {
    int known = Math.min(string.length, PREFIX);
    System.arraycopy(string, 0, prefix, 0, known);
    for (int side = 0; side < 2; side++) {
      Arrays.fill(prefix, known, PREFIX, (byte) -side);
      bounds[2 * side] = Text.wordAt(prefix, 0);
      bounds[2 * side + 1] = Text.wordAt(prefix, Long.BYTES);
    }
  }

  private void bisectSamples(SuffixTree[] trees, int count) {
    int largest = 0;
    for (int search = 0; search < 2 * count; search++) {
      bases[search] = 0;
      sizes[search] = trees[members[search >> 1]].sampleWords.length / 2;
      largest |= sizes[search];
    }
    for (; largest > 0; largest >>= 1) {
      for (int search = 0; search < 2 * count; search++) {
        if (sizes[search] > 0) {
          long[] words = trees[members[search >> 1]].sampleWords;
          int probe = 2 * (bases[search] + (sizes[search] >> 1));
          highs[search] = words[probe];
          lows[search] = words[probe + 1];
        }
      }
      halveByWords(count);
    }
  }

  private void readLeaves(SuffixTree[] trees, int count) {
    for (int search = 0; search < 2 * count; search++) {
      int[] suffixes = trees[members[search >> 1]].suffixes;
      // A search that has ended reads some leaf in vain, which is cheaper than a branch.
      positions[search] =
          suffixes[Math.min(bases[search] + (sizes[search] >> 1), suffixes.length - 1)];
    }
    for (int search = 0; search < 2 * count; search++) {
      byte[] text = trees[members[search >> 1]].bytes();
      highs[search] = Text.wordAt(text, positions[search]);
      lows[search] = Text.wordAt(text, positions[search] + Long.BYTES);
    }
  }

  private void halveByWords(int count) {
    for (int search = 0; search < 2 * count; search++) {
      int side = search & 1;
      long borrow = borrow(lows[search], bounds[2 * side + 1], side);
      halve(search, (int) borrow(highs[search], bounds[2 * side], borrow));
    }
  }

  private void halveByText(SuffixTree[] trees, int count, byte[] string) {
    for (int search = 0; search < 2 * count; search++) {
      SuffixTree tree = trees[members[search >> 1]];
      int start = positions[search];
      int end = start + Math.min(string.length, tree.length() - start);
      int order = Arrays.compareUnsigned(tree.bytes(), start, end, string, 0, string.length);
      halve(search, (order - (search & 1)) >>> 31);
    }
  }

  /** Returns 1 if {@code left < right + borrow}, unsigned, and else 0. */
  private static long borrow(long left, long right, long borrow) {
    return ((~left & right) | ((~left | right) & (left - right - borrow))) >>> 63;
  }

  /** Keeps the half after the probe if {@code after} is 1, and else the half before it. */
  private void halve(int search, int after) {
    int size = sizes[search];
    int taken = after & (-size >>> 31);
    bases[search] += ((size >> 1) + 1) & -taken;
    sizes[search] = (size - taken) >> 1;
  }
}
