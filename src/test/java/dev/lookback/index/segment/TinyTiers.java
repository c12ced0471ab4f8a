package dev.lookback.index.segment;

import java.util.SplittableRandom;

/**
 * Tiered plans with tiny segments, so that a test with a small window gets merges. With the real
 * sizes, only a large window has more than one tier.
 */
public final class TinyTiers {
  private TinyTiers() {}

  /** Returns three levels, of which the largest is at most the window unless that is below 64. */
  public static SegmentPlan forWindow(int window, SplittableRandom random) {
    int smallest = Math.max(4, window / random.nextInt(16, 64));
    int middle = smallest * random.nextInt(2, 5);
    return SegmentPlan.of(new int[] {smallest, middle, middle * random.nextInt(2, 5)}, false);
  }
}
