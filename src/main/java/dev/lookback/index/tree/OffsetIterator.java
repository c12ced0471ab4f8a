package dev.lookback.index.tree;

import java.util.PrimitiveIterator;

/** The offsets of some occurrences, in no particular order. They can be read only once. */
public interface OffsetIterator extends PrimitiveIterator.OfLong {
  /** Uses up the remaining offsets, and returns how many there were. */
  default long count() {
    long count = 0;
    for (; hasNext(); nextLong()) {
      count++;
    }
    return count;
  }
}
