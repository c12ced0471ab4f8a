package dev.lookback.index.tree;

import dev.lookback.index.sort.PaddedText;

/**
 * The <em>samples</em> of a tree: the leaves for which it has inner nodes. The last of every {@code
 * stride} leaves is a sample. The leaves between two samples form a <em>gap</em>, which is searched
 * by bisection.
 */
record SampledLeaves(PaddedText text, int[] suffixes, int stride) {
  /**
   * The stride for trees whose leaves are sorted by the symbols' values, which bisecting a gap
   * requires. Trees over longs that are sorted by rank use a stride of 1.
   */
  static final int SPARSE = 64;

  int count() {
    return suffixes.length / stride;
  }

  /** Returns the position of a sample's suffix. */
  int positionOf(int sample) {
    return suffixes[sample * stride + stride - 1];
  }
}
