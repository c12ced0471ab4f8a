package dev.lookback.index.tree;

import dev.lookback.index.cost.IndexStats;
import java.util.NoSuchElementException;

/**
 * The leaves of a range whose suffixes start within given offsets, by the paper's recursion: report
 * the range's maximum, stop if it lies too far left, and else go on with the leaves on each side of
 * it. A cut on the right uses minima in the same way.
 *
 * <p>With a cut on one side only, each leaf costs at most two range queries, however many are cut
 * off. The smaller side is taken first, which keeps the stack logarithmic.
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

  /** Frames of first leaf, end of the range, and the range's extreme leaf, which is wanted. */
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

  /** Starts on those leaves of {@code [first, last)} that start in {@code [from, until)}. */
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

  /** With cuts on both sides, the maxima that lie too far right have to be passed over. */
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
