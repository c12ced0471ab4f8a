package dev.lookback.index.streamed;

import dev.lookback.index.tree.OffsetIterator;
import java.util.ArrayDeque;
import java.util.NoSuchElementException;

/**
 * The offsets of a pattern's occurrences, as several disjoint sets that are returned one after the
 * other. Empty sets are left out when they are added, so that {@link #nextLong} never has to skip
 * any. Trees never change, so the offsets stay valid when the stream grows.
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
