package dev.lookback.index.segment;

import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.tree.SuffixTree;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of the stream with its trees. Text that had expired before a tree copied it is
 * arbitrary in that tree; no search reaches back to it.
 *
 * @param level its level in the layout, or {@link #UNPLANNED}
 * @param boundaryTree the tree across {@code start}, which ends at {@code end}
 */
public record Segment(
    int level,
    long start,
    long end,
    SuffixTree tree,
    @Nullable SuffixTree boundaryTree,
    MemoryBudget.Lease lease) {

  /** The level of a tree over the right end of the window, which is no part of the plan. */
  public static final int UNPLANNED = -1;

  public long length() {
    return end - start;
  }

  /** Returns the offset of the boundary tree's first symbol; without one, {@code start}. */
  public long boundaryStart() {
    return boundaryTree == null ? start : end - boundaryTree.length();
  }

  public long ramBytesUsed() {
    return SegmentBuild.OVERHEAD_BYTES
        + tree.ramBytesUsed()
        + (boundaryTree == null ? 0 : boundaryTree.ramBytesUsed());
  }
}
