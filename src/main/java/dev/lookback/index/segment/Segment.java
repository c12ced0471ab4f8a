package dev.lookback.index.segment;

import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.tree.SuffixTree;
import java.util.Objects;

/**
 * The range {@code [start, end)} of a stream, with its index.
 *
 * @param level its level in the {@link SegmentPlan}, or {@link #UNPLANNED}
 * @param lease the lease on the heap that the index takes
 */
public record Segment(
    int level, long start, long end, SegmentIndex index, MemoryBudget.Lease lease) {
  /** The level of a temporary segment that is not in the plan, such as one over the tail. */
  public static final int UNPLANNED = -1;

  public long length() {
    return end - start;
  }

  /** Returns the segment's trees, for callers that know it has them, such as streamed queries. */
  public SegmentTrees trees() {
    return Objects.requireNonNull(index.trees(), "the segment has no trees");
  }

  /** Returns the offset of the boundary tree's first symbol, or {@code start} if there is none. */
  public long boundaryStart() {
    SuffixTree boundaryTree = trees().boundaryTree();
    return boundaryTree == null ? start : end - boundaryTree.length();
  }

  public long ramBytesUsed() {
    return SegmentBuild.OVERHEAD_BYTES + index.ramBytesUsed();
  }
}
