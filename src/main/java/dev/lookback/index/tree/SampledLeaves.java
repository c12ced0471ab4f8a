package dev.lookback.index.tree;

import dev.lookback.index.sort.PaddedText;

/**
 * The leaves that a tree keeps its nodes for: the last of every {@code stride}. The leaves between
 * two samples form a gap, which is searched by bisection.
 */
record SampledLeaves(PaddedText text, int[] suffixes, int stride) {
  /** The stride wherever the leaves are in the order of their symbols. */
  static final int SPARSE = 64;

  int count() {
    return suffixes.length / stride;
  }

  /** Returns the position of a sample's suffix. */
  int positionOf(int sample) {
    return suffixes[sample * stride + stride - 1];
  }
}
