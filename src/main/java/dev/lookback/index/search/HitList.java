package dev.lookback.index.search;

import java.util.Arrays;

/** Occurrences that start near one offset, gathered in any order and visited sorted. */
final class HitList {
  private final long base;

  /** The distance from {@link #base} in the high half, the length in the low half. */
  private long[] hits = new long[4];

  private int size;

  HitList(long base) {
    this.base = base;
  }

  void add(long offset, int length) {
    if (size == hits.length) {
      hits = Arrays.copyOf(hits, 2 * size);
    }
    hits[size++] = ((offset - base) << Integer.SIZE) | length;
  }

  /** Returns false if the visitor has had enough. */
  boolean visit(boolean newestFirst, Occurrences.Visitor visitor) {
    Arrays.sort(hits, 0, size);
    for (int i = 0; i < size; i++) {
      long hit = hits[newestFirst ? size - 1 - i : i];
      if (!visitor.visit(base + (hit >>> Integer.SIZE), (int) hit)) {
        return false;
      }
    }
    return true;
  }
}
