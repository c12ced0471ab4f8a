package dev.lookback.index.search;

import java.util.Arrays;

/**
 * Collects occurrences in any order, and visits them sorted by offset and then length. Each must
 * start less than 2<sup>31</sup> bytes after a base offset.
 */
public final class OccurrenceBuffer {
  /** Has no occurrences, and must not be given any. */
  static final OccurrenceBuffer EMPTY = new OccurrenceBuffer(0);

  private static final int MIN_DEALT = 64;

  private final long base;

  /**
   * One entry per occurrence: its distance from {@link #base} in the high 32 bits, and its length
   * in the low 32.
   */
  private long[] packed = new long[4];

  private int size;

  private boolean isSorted = true;

  public OccurrenceBuffer(long base) {
    this.base = base;
  }

  public void add(long offset, int length) {
    if (size == packed.length) {
      packed = Arrays.copyOf(packed, 2 * size);
    }
    long occurrence = ((offset - base) << Integer.SIZE) | length;
    isSorted &= size == 0 || packed[size - 1] < occurrence;
    packed[size++] = occurrence;
  }

  public int size() {
    return size;
  }

  /** Returns the offset of the occurrence at this place in the order. */
  public long offset(int place) {
    return base + (at(place) >>> Integer.SIZE);
  }

  /** Returns the length of the occurrence at this place in the order. */
  public int length(int place) {
    return (int) at(place);
  }

  private long at(int place) {
    if (!isSorted) {
      sort();
      isSorted = true;
    }
    return packed[place];
  }

  /** Offsets are spread evenly as a rule, so dealing them into buckets leaves little to compare. */
  private void sort() {
    if (size < MIN_DEALT) {
      Arrays.sort(packed, 0, size);
      return;
    }
    long allBits = 0;
    for (int i = 0; i < size; i++) {
      allBits |= packed[i];
    }
    int buckets = 2 * Integer.highestOneBit(size);
    int shift =
        Math.max(0, Long.numberOfLeadingZeros(buckets - 1) - Long.numberOfLeadingZeros(allBits));
    int[] next = new int[buckets + 1];
    for (int i = 0; i < size; i++) {
      next[(int) (packed[i] >>> shift) + 1]++;
    }
    for (int bucket = 1; bucket < buckets; bucket++) {
      next[bucket] += next[bucket - 1];
    }
    long[] dealt = new long[size];
    for (int i = 0; i < size; i++) {
      dealt[next[(int) (packed[i] >>> shift)]++] = packed[i];
    }
    packed = dealt;
    for (int bucket = 0, start = 0; bucket < buckets; start = next[bucket++]) {
      if (next[bucket] - start > 1) {
        Arrays.sort(packed, start, next[bucket]);
      }
    }
  }

  /** Visits the occurrences in order, and returns false if the visitor asked to stop. */
  boolean visit(boolean newestFirst, Occurrences.Visitor visitor) {
    for (int i = 0; i < size; i++) {
      int place = newestFirst ? size - 1 - i : i;
      if (!visitor.visit(offset(place), length(place))) {
        return false;
      }
    }
    return true;
  }
}
