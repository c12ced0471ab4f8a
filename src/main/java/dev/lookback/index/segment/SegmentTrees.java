package dev.lookback.index.segment;

import dev.lookback.index.scan.Needle;
import dev.lookback.index.tree.SuffixTree;
import org.jspecify.annotations.Nullable;

/**
 * The suffix trees of a segment. Where text had expired before a tree copied it, the tree holds
 * arbitrary symbols, and no search reaches back to them.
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

  /** The trees have filters too, but a lookup asks those of many segments together. */
  @Override
  public boolean rulesOut(Needle needle) {
    return false;
  }

  @Override
  public long ramBytesUsed() {
    return tree.ramBytesUsed() + (boundaryTree == null ? 0 : boundaryTree.ramBytesUsed());
  }
}
