package dev.lookback.index.tree;

import dev.lookback.index.sort.PaddedText;
import dev.lookback.index.sort.ResumableLoops;
import dev.lookback.index.sort.ScratchArrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds the {@link Nodes} of a tree with at least two samples, bottom-up, taking the samples from
 * left to right.
 *
 * <p>The nodes on the path to the latest sample are <em>open</em>: they may get more edges, and the
 * edges that they have wait on a stack. A node is closed when the next sample's common prefix with
 * the latest one is shorter than the node's depth. Its edges are then written at one per unit of
 * work, because a node over longs can have as many edges as the text has symbols.
 */
final class NodeBuilder {
  /**
   * Per sample, at most: one unit to push it, one to close a node, two to write edges, and one for
   * each int that is copied into the final array.
   */
  static final int MAX_UNITS_PER_SAMPLE = 4 + Nodes.maxInts(1);

  private final SampledLeaves samples;
  private final @Nullable EdgeTable edgeTable;
  private final int[] anchors;
  private final int[] depths;
  private final int[] entries;
  private final int[] openDepths;
  private final int[] openFirstEdges;
  private final int[] edgeSamples;
  private final int[] edgeTargets;

  private int size;
  private int openNodes;
  private int waitingEdges;
  private int nextSample;

  /** The node whose edges are being written, or {@link Nodes#LEAF}. */
  private int closing = Nodes.LEAF;

  private int nextEdge;

  NodeBuilder(SampledLeaves samples, ScratchArrays scratch, @Nullable EdgeTable edgeTable) {
    this.samples = samples;
    this.edgeTable = edgeTable;
    int count = samples.count();
    anchors = scratch.ints(0, SampleLcp.anchorCount(samples.suffixes().length));
    depths = scratch.ints(1, count);
    entries = scratch.ints(2, Nodes.maxInts(count));
    openDepths = scratch.ints(3, count);
    openFirstEdges = scratch.ints(4, count);
    edgeSamples = scratch.ints(5, count);
    edgeTargets = scratch.ints(6, count);
  }

  static long maxScratchInts(int length, int samples) {
    return SampleLcp.anchorCount(length) + 5L * samples + Nodes.maxInts(samples);
  }

  /**
   * Adds the steps of the build to {@code loops}. When they run, the nodes go to {@code result}.
   */
  void plan(ResumableLoops loops, Consumer<Nodes> result) {
    new SampleLcp(samples, anchors, depths).plan(loops);
    loops.openLoop(this::link);
    loops.then(
        () -> {
          int[] exact = new int[size];
          loops.loop(size, (from, to) -> System.arraycopy(entries, from, exact, from, to - from));
          result.accept(new Nodes(exact, edgeTargets[0], edgeTable));
        });
  }

  private int link(int limit) {
    int count = samples.count();
    int ran = 0;
    for (; ran < limit && (nextSample < count || openNodes > 0); ran++) {
      int shared = nextSample == 0 || nextSample == count ? -1 : depths[nextSample];
      int openDepth = openNodes == 0 ? -1 : openDepths[openNodes - 1];
      if (closing != Nodes.LEAF) {
        writeEdge(openDepth);
      } else if (shared < openDepth) {
        beginClosing(openDepth);
      } else {
        if (shared > openDepth) {
          openDepths[openNodes] = shared;
          openFirstEdges[openNodes++] = waitingEdges - 1;
        }
        edgeSamples[waitingEdges] = nextSample++;
        edgeTargets[waitingEdges++] = Nodes.LEAF;
      }
    }
    return ran;
  }

  private void beginClosing(int depth) {
    closing = size;
    nextEdge = openFirstEdges[openNodes - 1];
    size += Nodes.NODE_INTS;
    entries[closing] = depth;
    entries[closing + 1] = size + (waitingEdges - nextEdge) * Nodes.EDGE_INTS;
  }

  private void writeEdge(int depth) {
    PaddedText text = samples.text();
    int position = samples.positionOf(edgeSamples[nextEdge]) + depth;
    int label = -1;
    if (position < text.length()) {
      if (edgeTable == null) {
        label = (int) text.symbolAt(position);
      } else {
        edgeTable.add(closing, text.symbolAt(position), size);
      }
    }
    entries[size++] = label;
    entries[size++] = edgeSamples[nextEdge];
    entries[size++] = edgeTargets[nextEdge++];
    if (nextEdge == waitingEdges) {
      // The node takes the place of its edges, as one edge of its parent.
      waitingEdges = openFirstEdges[--openNodes] + 1;
      edgeTargets[waitingEdges - 1] = closing;
      closing = Nodes.LEAF;
    }
  }
}
