package dev.lookback.index.search;

import dev.lookback.index.cost.Slice;
import dev.lookback.index.streamed.PatternQuery;
import dev.lookback.index.streamed.StreamedQueries;
import dev.lookback.index.tree.OffsetIterator;
import java.util.Comparator;
import java.util.PriorityQueue;

/**
 * The result of the paper's Report operation. That lists all occurrences in no particular order, so
 * this class counts them one by one and keeps the newest.
 */
public final class Report {
  private static final int UNITS_PER_STEP = 1 << 14;
  private static final int UNITS_PER_OCCURRENCE = 32;

  private final StreamedQueries queries;
  private final PatternQuery query;
  private final int patternLength;

  Report(StreamedQueries queries, PatternQuery query, int patternLength) {
    this.queries = queries;
    this.query = query;
    this.patternLength = patternLength;
  }

  /** Returns whether the query's batch, if it is in one, has answered it. */
  public boolean isReady() {
    return query.isAnswered();
  }

  /** Returns the count, whose visit stops after {@code kept} occurrences. Call this only once. */
  public Count keepingNewest(long kept) {
    return new Count() {
      private final PriorityQueue<Long> newest = new PriorityQueue<>();
      private long count;

      @Override
      public boolean prepareCount(Slice slice) {
        while (!query.isAnswered()) {
          queries.flush(UNITS_PER_STEP);
          if (slice.isOver()) {
            return false;
          }
        }
        for (OffsetIterator offsets = query.occurrences(); offsets.hasNext(); ) {
          add(offsets.nextLong());
          slice.spend(UNITS_PER_OCCURRENCE);
          if (slice.isOver()) {
            return false;
          }
        }
        return true;
      }

      /** Valid once {@link #prepareCount} has returned true. */
      @Override
      public long count() {
        return count;
      }

      @Override
      public void newestFirst(Occurrences.Visitor visitor) {
        for (long offset : newest.stream().sorted(Comparator.reverseOrder()).toList()) {
          if (!visitor.visit(offset, patternLength)) {
            return;
          }
        }
      }

      private void add(long offset) {
        count++;
        if (newest.size() < kept) {
          newest.add(offset);
        } else if (kept > 0 && offset > newest.element()) {
          newest.remove();
          newest.add(offset);
        }
      }
    };
  }
}
