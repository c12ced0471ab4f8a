package dev.lookback.index.search;

import java.util.Arrays;

/**
 * Collects occurrences in any order, and visits them sorted by offset and then length. Each must
 * start less than 2<sup>31</sup> bytes after a base offset.
 */
final class OccurrenceBuffer {
  private final long base;

  /**
   * One entry per occurrence: its distance from {@link #base} in the high 32 bits, and its length
   * in the low 32.
   */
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

  /** Visits the occurrences in order, and returns false if the visitor asked to stop. */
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
