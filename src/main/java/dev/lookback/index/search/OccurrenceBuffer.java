package dev.lookback.index.search;

import java.util.Arrays;

/** Occurrences that start near one offset, gathered in any order and visited sorted. */
final class OccurrenceBuffer {
  private final long base;

  /** The distance from {@link #base} in the high half, the length in the low half. */
  private long[] packed = new long[4];

  private int size;

  OccurrenceBuffer(long base) {
    this.base = base;
  }

  void add(long offset, int length) {
    if (size == packed.length) {
      packed = Arrays.copyOf(packed, 2 * size);
    }
    packed[size++] = ((offset - base) << Integer.SIZE) | length;
  }

  /** Returns false if the visitor has had enough. */
  boolean visit(boolean newestFirst, Occurrences.Visitor visitor) {
    Arrays.sort(packed, 0, size);
    for (int i = 0; i < size; i++) {
      long occurrence = packed[newestFirst ? size - 1 - i : i];
      if (!visitor.visit(base + (occurrence >>> Integer.SIZE), (int) occurrence)) {
        return false;
      }
    }
    return true;
  }
}
