package dev.lookback.index.segment;

import dev.lookback.index.scan.Needle;
import dev.lookback.index.tree.SuffixTree;
import org.jspecify.annotations.Nullable;

/**
 * The suffix trees of a segment. If some text expired before the build copied it, a tree holds
 * arbitrary symbols in its place. That is harmless, because no search includes expired text.
 *
 * @param tree the tree over the segment
 * @param boundaryTree the tree over the segment and the text before it; only the paper's layout has
 *     one
 */
public record SegmentTrees(SuffixTree tree, @Nullable SuffixTree boundaryTree)
    implements SegmentIndex {
  @Override
  public SegmentTrees trees() {
    return this;
  }

  /**
   * Always returns false. Each tree does have a gram filter, but {@code PatternLookup} checks the
   * filters of many trees together.
   */
  @Override
  public boolean rulesOut(Needle needle) {
    return false;
  }

  @Override
  public long ramBytesUsed() {
    return tree.ramBytesUsed() + (boundaryTree == null ? 0 : boundaryTree.ramBytesUsed());
  }
}
