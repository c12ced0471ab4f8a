package dev.lookback.index.tree;

import dev.lookback.index.filter.GramFilter;
import dev.lookback.index.sort.PaddedText;

/**
 * The suffix tree of a text of bytes or longs, in flat arrays. It never changes once built.
 *
 * <p>Positions count from the start of the text. Leaves are numbered from 0 in the order of their
 * suffixes, with none for the empty suffix, and every range is half-open.
 *
 * <p>The leaves are a suffix array. Over bytes, inner nodes exist for every 64th leaf only, and a
 * step bisects the gap at each end of its range: still constant time, for about six bytes a symbol
 * with the text. Over longs, whose order is that of arbitrary ranks, every leaf has its nodes.
 */
public final class SuffixTree {
  /** The objects and array headers of one tree. */
  static final int OVERHEAD_BYTES = 512;

  final PaddedText text;
  final int[] suffixes;
  final int boundary;

  // The builder sets these before it hands the tree out.
  SampledLeaves samples;
  Nodes nodes = Nodes.NONE;
  GramFilter filter = GramFilter.FULL;

  /** The first two words of each sample's suffix, which spare a search most reads of the text. */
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

  /** Returns the number of symbols, which is that of the leaves. */
  public int length() {
    return suffixes.length;
  }

  /** Returns a symbol; a byte as 0 to 255. */
  public long symbolAt(int position) {
    return text.symbolAt(position);
  }

  /** Lends the text of a tree over bytes, for reading. The array is longer than the text. */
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

  /** Returns, in constant time, the leaf with the greatest position in a range that has any. */
  public int maxLeaf(int from, int to) {
    return greatest.bestLeaf(from, to);
  }

  /** Returns, in constant time, the leaf with the least position in a range that has any. */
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
