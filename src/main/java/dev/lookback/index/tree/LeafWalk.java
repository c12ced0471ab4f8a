package dev.lookback.index.tree;

import dev.lookback.index.cost.IndexStats;
import java.util.NoSuchElementException;

/**
 * Iterates over those leaves of a range whose suffixes start between two stream offsets, without
 * visiting the others.
 *
 * <p>The offsets may <em>cut</em> the tree's text on the left, on the right or on both sides. For a
 * cut on the left, the walk uses the paper's recursion. It finds the leaf with the greatest
 * position. If that lies left of the cut, so do all the others. Otherwise it reports the leaf and
 * continues with the leaves on each side of it. A cut on the right uses the least position in the
 * same way.
 *
 * <p>With a cut on one side only, each reported leaf costs at most two range queries, however many
 * leaves are cut off. The smaller side is taken first, which keeps the stack's depth logarithmic.
 */
public final class LeafWalk implements OffsetIterator {
  private static final int FRAME = 3;

  private final IndexStats stats;
  private final SuffixTree tree;
  private final long origin;
  private final boolean acrossBoundary;

  private long from;
  private long until;
  private boolean cutLeft;
  private boolean cutRight;

  /**
   * The ranges still to walk, as three ints each: the first leaf, the leaf after the last, and the
   * leaf to report next. With a cut, that is the one with the greatest or least position.
   */
  private int[] stack = {};

  private int top;

  /**
   * Prepares a walk in a tree whose first symbol has the offset {@code origin}.
   *
   * @param acrossBoundary whether to walk the modified suffix array of a boundary tree, which holds
   *     only the suffixes that start left of the boundary
   */
  public LeafWalk(IndexStats stats, SuffixTree tree, long origin, boolean acrossBoundary) {
    this.stats = stats;
    this.tree = tree;
    this.origin = origin;
    this.acrossBoundary = acrossBoundary;
  }

  /**
   * Starts the walk over those leaves of {@code [first, last)} whose suffixes start at the stream
   * offsets {@code [from, until)}, and returns this walk.
   */
  public LeafWalk over(int first, int last, int patternLength, long from, long until) {
    this.from = from;
    this.until = until;
    cutLeft = from > origin || acrossBoundary;
    cutRight = until <= origin + tree.length() - patternLength;
    int depth = Integer.SIZE - Integer.numberOfLeadingZeros(last - first) + 1;
    stack = new int[FRAME * (cutLeft || cutRight ? depth : 1)];
    push(first, last);
    skipUnwanted();
    return this;
  }

  @Override
  public boolean hasNext() {
    return top > 0;
  }

  @Override
  public long nextLong() {
    if (top == 0) {
      throw new NoSuchElementException();
    }
    long offset = pop();
    skipUnwanted();
    return offset;
  }

  @Override
  public long count() {
    if (cutLeft || cutRight || top == 0) {
      return OffsetIterator.super.count();
    }
    top = 0;
    return (long) stack[1] - stack[0];
  }

  /**
   * Skips leaves that lie right of the right cut. They come up only when both sides are cut,
   * because the walk then follows the maxima, which apply the left cut alone.
   */
  private void skipUnwanted() {
    while (top > 0 && origin + tree.suffixAt(stack[top - 1]) >= until) {
      pop();
    }
  }

  private long pop() {
    top -= FRAME;
    int first = stack[top];
    int last = stack[top + 1];
    int leaf = stack[top + 2];
    stats.spend(1);
    if (leaf - first > last - leaf - 1) {
      push(first, leaf);
      push(leaf + 1, last);
    } else {
      push(leaf + 1, last);
      push(first, leaf);
    }
    return origin + tree.suffixAt(leaf);
  }

  private void push(int first, int last) {
    if (first >= last) {
      return;
    }
    stats.spend(1);
    int leaf = first;
    if (cutLeft) {
      leaf = acrossBoundary ? tree.maxLeafLeftOfBoundary(first, last) : tree.maxLeaf(first, last);
      if (leaf < 0 || origin + tree.suffixAt(leaf) < from) {
        return;
      }
    } else if (cutRight) {
      leaf = tree.minLeaf(first, last);
      if (origin + tree.suffixAt(leaf) >= until) {
        return;
      }
    }
    stack[top++] = first;
    stack[top++] = last;
    stack[top++] = leaf;
  }
}
