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
 * A gram filter over the tail of a stream. On a stream that is searched often, scanning the tail
 * would be the largest cost of a search, and the filter lets most searches skip that scan.
 *
 * <p>Only searches update the filter, never appends. They add new text to it once the searches
 * since the last update, counted as scans, have cost as much as adding that text does.
 */
final class TailFilter {
  private static final int MIN_TAIL = 4 << 10;
  private static final int MAX_TAIL = 96 << 10;

  /** The heap of the filter's objects and its lease, without the filter's bits. */
  private static final int OVERHEAD_BYTES = 128;

  private @Nullable GramFilter filter;
  private MemoryBudget.@Nullable Lease lease;

  // The filter holds the text [start, end).
  private long start;
  private long end;

  /** The bytes of tail searched since the last update of the filter, summed over all searches. */
  private long searchedBytes;

  /**
   * Records a search of the tail {@code [from, to)}, and updates the filter if that has become
   * worthwhile.
   *
   * @return the tail as a segment whose index is the filter, or null if the tail is too short or
   *     too long for a filter, or the filter does not cover all of it yet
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
    searchedBytes += to - from;
    if (to > end && searchedBytes >= BuildCosts.SCANS_PER_FILTERING * (to - end)) {
      extend(text, to, context);
    }
    if (filter == null || lease == null || to > end) {
      return null;
    }
    return new Segment(Segment.UNPLANNED, start, end, new SegmentFilter(filter), lease);
  }

  private void extend(TextSource text, long to, BuildContext context) {
    searchedBytes = 0;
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

  /** Discards the filter and releases its memory. */
  void drop() {
    if (lease != null) {
      lease.release();
    }
    lease = null;
    filter = null;
    end = start;
    searchedBytes = 0;
  }
}
