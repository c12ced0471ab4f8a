package dev.lookback.index.search;

import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.filter.GramFilter;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.BuildCosts;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentFilter;
import dev.lookback.index.text.TextBlock;
import dev.lookback.index.text.TextSource;
import org.jspecify.annotations.Nullable;

/**
 * Spares most searches of a much-searched stream the scan of its tail, which is else their largest
 * cost. Searches pay for it, and only once their scans have cost as much as bringing it up to date.
 */
final class TailFilter {
  private static final int MIN_TAIL = 4 << 10;
  private static final int MAX_TAIL = 96 << 10;

  /** The filter's objects and its lease. */
  private static final int OVERHEAD_BYTES = 128;

  private @Nullable GramFilter filter;
  private MemoryBudget.@Nullable Lease lease;

  // The filter holds the text [start, end).
  private long start;
  private long end;

  /** The bytes that were scanned since the filter was last brought up to date. */
  private long loss;

  /**
   * Counts a search of the tail {@code [from, to)} toward the filter's cost.
   *
   * @return the tail as a segment with a filter for its index, or null if it has no filter yet
   */
  @Nullable Segment segmentOver(TextSource text, long from, long to, BuildContext context) {
    if (from != start) {
      drop();
      start = from;
      end = from;
    }
    if (to - from < MIN_TAIL || to - from > MAX_TAIL) {
      return null;
    }
    loss += to - from;
    if (to > end && loss >= BuildCosts.SCANS_PER_FILTERING * (to - end)) {
      extend(text, to, context);
    }
    if (filter == null || lease == null || to > end) {
      return null;
    }
    return new Segment(Segment.UNPLANNED, start, end, new SegmentFilter(filter), lease);
  }

  private void extend(TextSource text, long to, BuildContext context) {
    loss = 0;
    if (filter == null) {
      lease = context.budget().tryLease(OVERHEAD_BYTES + GramFilter.bytesFor(MAX_TAIL), this::drop);
      if (lease == null) {
        return;
      }
      filter = new GramFilter(MAX_TAIL);
    }
    context.stats().spend(to - end);
    while (end < to) {
      TextBlock block = text.blockAt(end);
      long stop = Math.min(to, block.end());
      filter.extend(block.bytes(), (int) (end - block.start()), (int) (stop - block.start()));
      end = stop;
    }
  }

  /** Gives the memory back. */
  void drop() {
    if (lease != null) {
      lease.release();
    }
    lease = null;
    filter = null;
    end = start;
    loss = 0;
  }
}
