package dev.lookback.index.segment;

import java.util.stream.IntStream;

/** The parameters of the tiered layout. */
final class TierSizes {
  private static final int FAN_IN = 16;
  private static final int SMALLEST = 64 << 10;
  private static final int LARGEST = 16 << 20;

  /** Below this size a further level saves less scanning than its descents cost. */
  private static final int SMALLEST_EXTRA_LEVEL = 4 << 10;

  private static final int SMALLEST_OF_ALL = 16;

  private TierSizes() {}

  /**
   * Returns the segment sizes for a window, ascending. Large ones fall just short of a power of
   * two: G1 gives a large array whole regions, and with its header it would begin one more.
   */
  static int[] sizes(long window) {
    long share = Long.highestOneBit(window) / FAN_IN;
    int largest = (int) Math.max(SMALLEST_OF_ALL, Math.min(LARGEST, share));
    int smallest = Math.min(SMALLEST, Math.max(SMALLEST_EXTRA_LEVEL, largest / FAN_IN));
    // A level of half the largest size would cost a whole build to save a few descents.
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
