package dev.lookback.index.segment;

import java.util.Arrays;

/**
 * Says which segments a stream should have at any length. It only computes sizes and times; other
 * classes build the trees. Time is measured as the length of the stream.
 *
 * <p>Each level has one segment size, a multiple of the size below, and a segment starts at a
 * multiple of its size. A segment's build is spread over the symbols that arrive between {@link
 * #beginsAfter} and {@link #dueAt}. From then on the segment is <em>due</em>. A stream should have
 * every due segment that does not lie inside a larger due one.
 *
 * @param sizes the segment size of each level, ascending
 * @param beginLags for each level, how many symbols after a segment's end its build begins
 * @param dueLags for each level, how many symbols after a segment's end its build is finished
 * @param isPaper whether segments have boundary trees, and are used only from the time they are due
 */
public record SegmentPlan(int[] sizes, long[] beginLags, long[] dueLags, boolean isPaper) {
  /**
   * The largest segment size. It keeps a boundary tree, which is twice as long as its segment,
   * within the limits of Java's arrays.
   */
  private static final int MAX_SEGMENT = 1 << 28;

  /**
   * Returns the paper's plan or the tiered one, for queries that may wait {@code delay} symbols.
   */
  public static SegmentPlan of(boolean paper, long window, long delay) {
    if (window < 1 || delay < 0) {
      throw new IllegalArgumentException("window " + window + ", delay " + delay);
    }
    long span = Math.max(window, delay);

    return of(paper ? doublings(half(delay), half(span)) : TierSizes.sizes(span), paper);
  }

  /** Returns the plan with the given segment sizes, ascending. */
  static SegmentPlan of(int[] sizes, boolean paper) {
    long[] beginLags = new long[sizes.length];
    long[] dueLags = new long[sizes.length];
    long lag = -1;
    for (int level = 0; level < sizes.length; level++) {
      beginLags[level] = lag;
      lag += paper ? sizes[Math.max(0, level - 1)] : TierSizes.buildSpan(sizes[level]);
      dueLags[level] = lag;
    }
    return new SegmentPlan(sizes, beginLags, dueLags, paper);
  }

  /**
   * Rounds a delay down to 0 or a power of two of at most half the window. The limit keeps the tail
   * that a batch of delayed queries indexes inside the window of each of them. Rounding down is
   * safe, because a query may always be answered before its delay is over.
   */
  public static long usableDelay(long window, long delay) {
    return Long.highestOneBit(Math.min(delay, window / 2));
  }

  private static int half(long length) {
    return (int) Math.max(1, Math.min(MAX_SEGMENT, Long.highestOneBit(length) / 2));
  }

  private static int[] doublings(int smallest, int largest) {
    int[] sizes = new int[Integer.numberOfTrailingZeros(largest / smallest) + 1];
    Arrays.setAll(sizes, level -> smallest << level);
    return sizes;
  }

  /** Returns the delay that the paper's plan was made for, which is twice its smallest segment. */
  public long paperDelay() {
    return 2L * sizes[0];
  }

  int levels() {
    return sizes.length;
  }

  /** Returns the segment size of a level. Level 0 has the smallest segments. */
  public int size(int level) {
    return sizes[level];
  }

  /**
   * Returns the stream length after which the build of the segment ending at {@code end} begins.
   */
  long beginsAfter(int level, long end) {
    return end + beginLags[level];
  }

  /** Returns the stream length at which the segment ending at {@code end} must have its trees. */
  long dueAt(int level, long end) {
    return end + dueLags[level];
  }

  /** Returns the end of the level's last segment that is due, or 0. */
  long dueEnd(int level, long streamLength) {
    return alignDown(level, Math.max(0, streamLength - dueLags[level]));
  }

  /** Returns the start of the level's segment that holds {@code offset}. */
  long alignDown(int level, long offset) {
    return isPaper ? offset & -sizes[level] : offset - offset % sizes[level];
  }
}
