package dev.lookback.index.segment;

import java.util.stream.IntStream;

/** The segment sizes (tiers) of the tiered layout, and how long their builds take. */
final class TierSizes {
  private static final int FAN_IN = 16;
  private static final int SMALLEST = 64 << 10;
  private static final int LARGEST = 16 << 20;

  /** A tier below this size would save less scanning than the lookups in its trees cost. */
  private static final int SMALLEST_EXTRA_LEVEL = 4 << 10;

  private static final int SMALLEST_OF_ALL = 16;

  private TierSizes() {}

  /**
   * Returns the segment sizes for a window, ascending. Large sizes are slightly below a power of
   * two. The G1 collector gives a large array whole heap regions, and an array of exactly a power
   * of two would need one more region because of its header.
   */
  static int[] sizes(long window) {
    long share = Long.highestOneBit(window) / FAN_IN;
    int largest = (int) Math.max(SMALLEST_OF_ALL, Math.min(LARGEST, share));
    int smallest = Math.min(SMALLEST, Math.max(SMALLEST_EXTRA_LEVEL, largest / FAN_IN));
    // Leave out a tier of half the largest size. It would index all text once more, only to save a
    // few tree lookups.
    return IntStream.concat(
            IntStream.iterate(smallest, size -> 2 * size < largest, size -> size * FAN_IN),
            IntStream.of(largest))
        .map(size -> largest > SMALLEST_EXTRA_LEVEL ? size - size / 256 : size)
        .toArray();
  }

  /** Returns over how many symbols a build is spread: at least 1, at most the segment's size. */
  static int buildSpan(int size) {
    return size / 4;
  }
}
