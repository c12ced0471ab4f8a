package dev.lookback.index.streamed;

import dev.lookback.index.tree.OffsetIterator;
import java.util.ArrayDeque;
import java.util.NoSuchElementException;

/**
 * The answer to a pattern: disjoint sets of occurrences, one after the other. Empty sets are left
 * out when they are added, so that no pull has to pass over them. Trees never change, so a report
 * stays valid however the stream goes on.
 */
final class ConcatenatedOffsets implements OffsetIterator {
  private final ArrayDeque<OffsetIterator> sets = new ArrayDeque<>(2);

  void add(OffsetIterator set) {
    if (set.hasNext()) {
      sets.add(set);
    }
  }

  @Override
  public boolean hasNext() {
    return !sets.isEmpty();
  }

  @Override
  public long nextLong() {
    OffsetIterator set = sets.peek();
    if (set == null) {
      throw new NoSuchElementException();
    }
    long offset = set.nextLong();
    if (!set.hasNext()) {
      sets.remove();
    }
    return offset;
  }

  @Override
  public long count() {
    long count = 0;
    while (hasNext()) {
      count += sets.remove().count();
    }
    return count;
  }
}
