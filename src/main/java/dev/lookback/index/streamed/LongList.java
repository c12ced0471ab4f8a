package dev.lookback.index.streamed;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.tree.OffsetIterator;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;

/**
 * A list of longs that grows by pages of doubling size, so that adding a value never copies the
 * earlier ones.
 */
final class LongList {
  private static final int FIRST_PAGE_BITS = 2;
  private static final int FIRST_PAGE = 1 << FIRST_PAGE_BITS;

  private final List<long[]> pages = new ArrayList<>(1);
  private int size;

  int size() {
    return size;
  }

  void add(long value) {
    if (page(size) == pages.size()) {
      pages.add(new long[FIRST_PAGE << pages.size()]);
    }
    pages.get(page(size))[inPage(size)] = value;
    size++;
  }

  long get(int index) {
    return pages.get(page(index))[inPage(index)];
  }

  long ramBytesUsed() {
    return 72 + 20L * pages.size() + (long) Long.BYTES * FIRST_PAGE * ((1L << pages.size()) - 1);
  }

  /**
   * Returns an iterator over the values, which counts one unit of work for each that it returns.
   */
  OffsetIterator asOffsets(IndexStats stats) {
    return new OffsetIterator() {
      private int next;

      @Override
      public boolean hasNext() {
        return next < size;
      }

      @Override
      public long nextLong() {
        if (next == size) {
          throw new NoSuchElementException();
        }
        stats.spend(1);
        return get(next++);
      }
    };
  }

  private static int page(int index) {
    return Integer.SIZE - 1 - Integer.numberOfLeadingZeros(index + FIRST_PAGE) - FIRST_PAGE_BITS;
  }

  private static int inPage(int index) {
    return index + FIRST_PAGE - Integer.highestOneBit(index + FIRST_PAGE);
  }
}
