package dev.lookback.index.segment;

import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.tree.SuffixTree;
import java.util.Objects;

/**
 * The range {@code [start, end)} of a stream, with its index.
 *
 * @param level its level in the {@link SegmentPlan}, or {@link #UNPLANNED}
 * @param lease pays for the index's heap
 */
public record Segment(
    int level, long start, long end, SegmentIndex index, MemoryBudget.Lease lease) {
  /** The level of a segment that is not in the plan, and indexes the tail for the time being. */
  public static final int UNPLANNED = -1;

  public long length() {
    return end - start;
  }

  /** Returns the trees of a segment that is known to have them, as the paper's queries require. */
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
