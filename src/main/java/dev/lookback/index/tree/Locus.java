package dev.lookback.index.tree;

import dev.lookback.index.sort.PaddedText;

/**
 * A cursor that moves down a tree one symbol at a time. It tracks the range of leaves whose
 * suffixes begin with the symbols read so far.
 */
public final class Locus {
  private final SampledLeaves samples;
  private final Nodes nodes;

  private int from;
  private int to;
  private int depth;

  // [fromSample, toSample) are the samples among the leaves [from, to), and node is the highest
  // node at or below the cursor. If the leaves include no sample, fromSample and toSample are
  // equal, and the leaves lie in the gap before that sample.
  private int fromSample;
  private int toSample;
  private int node;

  Locus(SampledLeaves samples, Nodes nodes) {
    this.samples = samples;
    this.nodes = nodes;
    to = samples.suffixes().length;
    toSample = samples.count();
    node = nodes.root();
  }

  /** Returns an independent cursor at the same place. */
  Locus copy() {
    Locus copy = new Locus(samples, nodes);
    copy.from = from;
    copy.to = to;
    copy.depth = depth;
    copy.fromSample = fromSample;
    copy.toSample = toSample;
    copy.node = node;
    return copy;
  }

  /**
   * Reads one more symbol (a byte as 0 to 255) in constant time.
   *
   * @return whether any leaf is left; an empty locus stays empty
   */
  public boolean step(long symbol) {
    if (isEmpty()) {
      return false;
    }
    if (fromSample < toSample) {
      if (node != Nodes.LEAF && depth == nodes.depth(node)) {
        branch(symbol);
      } else {
        followEdge(symbol);
      }
    }
    from = searchGap(fromSample, symbol, 0);
    to = searchGap(toSample, symbol, 1);
    depth++;
    return !isEmpty();
  }

  private void followEdge(long symbol) {
    int order = compare(samples.positionOf(fromSample), symbol);
    if (order < 0) {
      fromSample = toSample;
    } else if (order > 0) {
      toSample = fromSample;
    }
  }

  private void branch(long symbol) {
    EdgeTable table = nodes.edgesBySymbol();
    int end = nodes.endOfEdges(node);
    int edge = table == null ? nodes.ceilingEdge(node, symbol) : hashedEdge(table, symbol);
    if (edge == end) {
      fromSample = toSample;
      return;
    }
    fromSample = nodes.firstSample(edge);
    if (table == null && nodes.label(edge) != symbol) {
      toSample = fromSample;
    } else if (edge + Nodes.EDGE_INTS < end) {
      toSample = nodes.firstSample(edge + Nodes.EDGE_INTS);
    }
    node = nodes.target(edge);
  }

  /** Returns the node's edge for a symbol, or the end of its edges. */
  private int hashedEdge(EdgeTable table, long symbol) {
    int end = nodes.endOfEdges(node);
    for (int edge = table.first(node, symbol); edge != EdgeTable.END; edge = table.next(edge)) {
      if (edge > node
          && edge < end
          && compare(samples.positionOf(nodes.firstSample(edge)), symbol) == 0) {
        return edge;
      }
    }
    return end;
  }

  /**
   * Bisects the gap before a sample. Returns the first leaf there whose next symbol is at least
   * {@code symbol} if {@code order} is 0, or greater than {@code symbol} if it is 1.
   */
  private int searchGap(int sample, long symbol, int order) {
    int gap = sample * samples.stride();
    int low = Math.max(from, gap);
    int high = Math.min(to, gap + samples.stride() - 1);
    // A step along an edge usually leaves the range unchanged, so probe its current end first.
    int probe = order == 0 ? low : high - 1;
    while (low < high) {
      if (compare(samples.suffixes()[probe], symbol) < order) {
        low = probe + 1;
      } else {
        high = probe;
      }
      probe = (low + high) >>> 1;
    }
    return low;
  }

  /** Compares a suffix's next symbol with the given one. A suffix that has ended is smaller. */
  private int compare(int position, long symbol) {
    PaddedText text = samples.text();
    return position + depth == text.length()
        ? -1
        : Long.compare(text.symbolAt(position + depth), symbol);
  }

  /** Returns the first leaf of the range. */
  public int from() {
    return from;
  }

  /** Returns the leaf after the last one of the range. */
  public int to() {
    return to;
  }

  /** Returns how many symbols have been read. Steps of an empty locus are not counted. */
  int depth() {
    return depth;
  }

  /** Returns whether what was read occurs nowhere in the text. */
  boolean isEmpty() {
    return from == to;
  }
}
