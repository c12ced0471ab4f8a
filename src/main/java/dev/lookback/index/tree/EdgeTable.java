package dev.lookback.index.tree;

/**
 * A hash table that finds a node's edge for a 64-bit symbol. It gives a chain of candidate edges,
 * which the caller must check. The hash function is drawn from a universal family, so a chain has
 * constant expected length however many children the node has. Adding an edge takes constant time
 * in the worst case.
 */
final class EdgeTable {
  /**
   * Marks the end of a chain. No edge has this value, because offset 0 of {@link Nodes} is a node.
   */
  static final int END = 0;

  private final long symbolMultiplier;
  private final long nodeMultiplier;
  private final int shift;
  private final int[] heads;
  private final int[] links;

  EdgeTable(int samples, long symbolMultiplier, long nodeMultiplier) {
    this.symbolMultiplier = symbolMultiplier;
    this.nodeMultiplier = nodeMultiplier;
    heads = new int[headCount(samples)];
    links = new int[linkCount(samples)];
    shift = Long.SIZE - Integer.numberOfTrailingZeros(heads.length);
  }

  static long maxBytes(int samples) {
    return ((long) headCount(samples) + linkCount(samples)) * Integer.BYTES;
  }

  private static int headCount(int samples) {
    return 2 * Integer.highestOneBit(samples);
  }

  private static int linkCount(int samples) {
    return Nodes.maxInts(samples) / Nodes.EDGE_INTS + 1;
  }

  void add(int node, long symbol, int edge) {
    int bucket = bucket(node, symbol);
    links[edge / Nodes.EDGE_INTS] = heads[bucket];
    heads[bucket] = edge;
  }

  int first(int node, long symbol) {
    return heads[bucket(node, symbol)];
  }

  int next(int edge) {
    return links[edge / Nodes.EDGE_INTS];
  }

  private int bucket(int node, long symbol) {
    return (int) ((symbol * symbolMultiplier + node * nodeMultiplier) >>> shift);
  }

  long ramBytesUsed() {
    return ((long) heads.length + links.length) * Integer.BYTES;
  }
}
