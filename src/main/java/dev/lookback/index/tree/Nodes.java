package dev.lookback.index.tree;

import dev.lookback.index.sort.PaddedText;
import org.jspecify.annotations.Nullable;

/**
 * The inner nodes of a suffix tree, restricted to its sampled leaves.
 *
 * <p>Nodes and edges are offsets into one array. A node is its depth and the end of its edges, and
 * these follow it in the order of the leaves. An edge is its first byte (-1 where the suffix ends,
 * and for longs), its first sample, and the node that it leads to or {@link #LEAF}.
 *
 * @param edgesBySymbol finds an edge where the symbols are longs
 */
record Nodes(int[] entries, int root, @Nullable EdgeTable edgesBySymbol) {
  static final int LEAF = -1;
  static final int NODE_INTS = 2;
  static final int EDGE_INTS = 3;

  /** The nodes of a tree with at most one sample. */
  static final Nodes NONE = new Nodes(PaddedText.NO_INTS, LEAF, null);

  /** Each sample adds at most one node and two edges. */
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
