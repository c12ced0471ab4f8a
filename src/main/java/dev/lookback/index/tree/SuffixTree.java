package dev.lookback.index.tree;

import dev.lookback.index.filter.GramFilter;
import dev.lookback.index.sort.PaddedText;

/**
 * The suffix tree of a text of bytes or longs, in flat arrays. It never changes once built.
 *
 * <p>Positions count from the start of the text. Leaves are numbered from 0 in the order of their
 * suffixes, with none for the empty suffix, and every range is half-open.
 *
 * <p>The leaves are a suffix array. A tree over bytes has inner nodes only for every 64th leaf (see
 * {@link SampledLeaves}), and a step down the tree bisects the leaves between two samples at each
 * end of its range. A step still takes constant time, and the tree takes only about six bytes per
 * symbol, including the text. A tree over longs has nodes for every leaf, because its leaves are
 * sorted by arbitrary ranks and cannot be bisected by symbol.
 */
public final class SuffixTree {
  /** The heap of one tree's objects and array headers. */
  static final int OVERHEAD_BYTES = 512;

  final PaddedText text;
  final int[] suffixes;

  /** In a boundary tree, the number of symbols left of the boundary; 0 in any other tree. */
  final int boundary;

  // The builder sets these before it hands the tree out.
  SampledLeaves samples;
  Nodes nodes = Nodes.NONE;
  GramFilter filter = GramFilter.FULL;

  /**
   * The first 16 bytes of each sample's suffix, as two big-endian words. With them a binary search
   * seldom has to read the text.
   */
  long[] sampleWords = PaddedText.NO_LONGS;

  final RangeMaximum greatest;
  final RangeMaximum least;
  final RangeMaximum greatestLeft;

  SuffixTree(PaddedText text, int boundary) {
    this.text = text;
    this.boundary = boundary;
    suffixes = new int[text.length()];
    samples = new SampledLeaves(text, suffixes, SampledLeaves.SPARSE);
    greatest = RangeMaximum.ofGreatest(suffixes);
    least = RangeMaximum.ofLeast(suffixes);
    greatestLeft = boundary == 0 ? greatest : RangeMaximum.ofGreatestBelow(suffixes, boundary);
  }

  /** Returns the number of symbols, which is also the number of leaves. */
  public int length() {
    return suffixes.length;
  }

  /** Returns the symbol at a position. A byte is returned as 0 to 255. */
  public long symbolAt(int position) {
    return text.symbolAt(position);
  }

  /**
   * Returns the text of a tree over bytes. The array is the tree's own and must not be changed. It
   * has padding after the text.
   */
  public byte[] bytes() {
    return text.bytes();
  }

  /** Returns the position at which a leaf's suffix begins. */
  public int suffixAt(int leaf) {
    return suffixes[leaf];
  }

  /** Returns a new cursor that has read nothing. */
  public Locus root() {
    return new Locus(samples, nodes);
  }

  /** Returns, in constant time, the leaf with the greatest position in a non-empty range. */
  public int maxLeaf(int from, int to) {
    return greatest.bestLeaf(from, to);
  }

  /** Returns, in constant time, the leaf with the least position in a non-empty range. */
  int minLeaf(int from, int to) {
    return least.bestLeaf(from, to);
  }

  /**
   * Like {@link #maxLeaf}, among the suffixes that begin left of the boundary: the maximum of the
   * paper's modified suffix array. Returns -1 if the range has no such leaf.
   */
  int maxLeafLeftOfBoundary(int from, int to) {
    int leaf = greatestLeft.bestLeaf(from, to);
    return suffixes[leaf] < boundary ? leaf : -1;
  }

  /** Counts the leaves of a range with a position in {@code [fromPosition, toPosition)}. */
  public int count(int from, int to, int fromPosition, int toPosition) {
    int first = Math.max(0, fromPosition);
    int last = Math.max(0, toPosition) - 1;
    int outside = 0;
    // Free of branches, so that the JIT turns it into vector instructions.
    for (int leaf = from; leaf < to; leaf++) {
      outside += ((suffixes[leaf] - first) | (last - suffixes[leaf])) >>> 31;
    }
    return to - from - outside;
  }

  /** Returns the heap that the tree takes, with its text. */
  public long ramBytesUsed() {
    return OVERHEAD_BYTES
        + text.ramBytesUsed()
        + (long) suffixes.length * Integer.BYTES
        + (long) sampleWords.length * Long.BYTES
        + nodes.ramBytesUsed()
        + filter.ramBytesUsed()
        + (boundary == 0 ? 2 : 3) * greatest.ramBytesUsed();
  }
}
