package dev.lookback.index.tree;

import dev.lookback.index.sort.ResumableLoops;

/**
 * Computes, in linear time, the length of the longest common prefix (LCP) of each sample's suffix
 * with that of the sample before it.
 *
 * <p>On most text it is fastest to compare the two suffixes directly, so that is tried first, with
 * a limit on the work. If the limit is reached, the remaining samples use lower bounds, as follows.
 *
 * <p>Let shared(p) be the LCP of the suffix at position p with the suffix one stride of leaves
 * before it. As for neighbouring leaves, {@code shared(p + 1) >= shared(p) - 1}. So shared is first
 * computed, from left to right, for every {@link #STEP}-th position, called an <em>anchor</em>. A
 * sample's comparison then starts at the lower bound that the anchor before its position gives. In
 * all this takes at most STEP + 2 comparisons per symbol, and one unit of work makes STEP of them.
 */
final class SampleLcp {
  static final int MAX_UNITS_PER_SYMBOL = 5;

  private static final int STEP_BITS = 6;
  private static final int STEP = 1 << STEP_BITS;

  private final SampledLeaves samples;

  /** The result: for each sample but the first, its LCP with the sample before it. */
  private final int[] depths;

  /**
   * For each anchor, at first the position of the suffix to compare it with, or -1 if there is
   * none. That is later replaced by the LCP of the two.
   */
  private final int[] anchors;

  private int directUnitsLeft;
  private boolean anchored;
  private int anchor;
  private int sample = 1;
  private int shared;

  SampleLcp(SampledLeaves samples, int[] anchors, int[] depths) {
    this.samples = samples;
    this.anchors = anchors;
    this.depths = depths;
    this.directUnitsLeft = samples.count() + samples.suffixes().length / 8;
  }

  static int anchorCount(int length) {
    return (length + STEP - 1) >> STEP_BITS;
  }

  void plan(ResumableLoops loops) {
    loops.openLoop(this::compareDirectly);
    loops.then(
        () -> {
          if (sample < samples.count()) {
            planAnchors(loops);
          }
        });
  }

  private int compareDirectly(int limit) {
    int ran = compareSamples(Math.min(limit, directUnitsLeft));
    directUnitsLeft -= ran;
    return ran;
  }

  private void planAnchors(ResumableLoops loops) {
    anchored = true;
    shared = 0;
    loops.loop(samples.suffixes().length, this::findPartners);
    loops.openLoop(this::compareAnchors);
    loops.then(() -> shared = 0);
    loops.openLoop(this::compareSamples);
  }

  private void findPartners(int from, int to) {
    int[] suffixes = samples.suffixes();
    int stride = samples.stride();
    for (int leaf = from; leaf < to; leaf++) {
      int position = suffixes[leaf];
      if ((position & (STEP - 1)) == 0) {
        anchors[position >> STEP_BITS] = leaf < stride ? -1 : suffixes[leaf - stride];
      }
    }
  }

  private int compareAnchors(int limit) {
    int count = anchorCount(samples.suffixes().length);
    int ran = 0;
    for (; ran < limit && anchor < count; ran++) {
      if (anchors[anchor] < 0 || !extend(anchor << STEP_BITS, anchors[anchor])) {
        anchors[anchor++] = shared;
        shared = Math.max(0, shared - STEP);
      }
    }
    return ran;
  }

  private int compareSamples(int limit) {
    int count = samples.count();
    int ran = 0;
    for (; ran < limit && sample < count; ran++) {
      int position = samples.positionOf(sample);
      if (anchored) {
        shared = Math.max(shared, anchors[position >> STEP_BITS] - (position & (STEP - 1)));
      }
      if (!extend(position, samples.positionOf(sample - 1))) {
        depths[sample++] = shared;
        shared = 0;
      }
    }
    return ran;
  }

  /**
   * Compares up to {@link #STEP} more symbols of two suffixes, and adds the matching ones to {@link
   * #shared}. Returns whether all STEP matched, so that the common prefix may be longer still.
   */
  private boolean extend(int first, int second) {
    int more = samples.text().commonPrefix(first + shared, second + shared, STEP);
    shared += more;
    return more == STEP;
  }
}
