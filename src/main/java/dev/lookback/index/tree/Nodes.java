package dev.lookback.index.tree;

import dev.lookback.index.sort.PaddedText;
import org.jspecify.annotations.Nullable;

/**
 * The inner nodes of a suffix tree, restricted to its sampled leaves.
 *
 * <p>A node or an edge is identified by its offset in the array {@code entries}. A node takes two
 * ints: its depth in symbols, and the offset after its last edge. Its edges follow it, in the order
 * of the leaves. An edge takes three ints: its first byte, the first sample below it, and the node
 * that it leads to or {@link #LEAF}. The first byte is -1 if the suffix ends at the node, and
 * always in a tree over longs.
 *
 * @param edgesBySymbol finds the edge for a symbol in a tree over longs; null in a tree over bytes
 */
record Nodes(int[] entries, int root, @Nullable EdgeTable edgesBySymbol) {
  static final int LEAF = -1;
  static final int NODE_INTS = 2;
  static final int EDGE_INTS = 3;

  /** The nodes of a tree with at most one sample. */
  static final Nodes NONE = new Nodes(PaddedText.NO_INTS, LEAF, null);

  /** Returns an upper bound on the entries: each sample adds at most one node and two edges. */
  static int maxInts(int samples) {
    return Math.multiplyExact(samples, NODE_INTS + 2 * EDGE_INTS);
  }

  int depth(int node) {
    return entries[node];
  }

  int firstEdge(int node) {
    return node + NODE_INTS;
  }

  int endOfEdges(int node) {
    return entries[node + 1];
  }

  int label(int edge) {
    return entries[edge];
  }

  int firstSample(int edge) {
    return entries[edge + 1];
  }

  int target(int edge) {
    return entries[edge + 2];
  }

  /** Returns the first edge whose byte is at least {@code symbol}, in at most nine probes. */
  int ceilingEdge(int node, long symbol) {
    int first = firstEdge(node);
    int low = 0;
    int high = (endOfEdges(node) - first) / EDGE_INTS;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (label(first + middle * EDGE_INTS) < symbol) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return first + low * EDGE_INTS;
  }

  long ramBytesUsed() {
    return (long) entries.length * Integer.BYTES
        + (edgesBySymbol == null ? 0 : edgesBySymbol.ramBytesUsed());
  }
}
