package dev.lookback.index.tree;

import dev.lookback.index.sort.ResumableLoops;

/**
 * Computes in linear time how many symbols each sample shares with the one before it.
 *
 * <p>On most text, comparing them outright is fastest. Where that runs over its allowance, we go on
 * as follows. Let shared(p) be what suffix p shares with the suffix one stride of leaves before it.
 * As with neighbouring leaves, shared(p + 1) >= shared(p) - 1. So shared is first computed for
 * every {@link #STEP}-th position, an anchor, from left to right, and a sample's comparison then
 * resumes from the bound that its anchor gives. In all that is at most STEP + 2 comparisons a
 * symbol, of which a unit of work makes STEP.
 */
final class SampleLcp {
  static final int MAX_UNITS_PER_SYMBOL = 5;

  private static final int STEP_BITS = 6;
  private static final int STEP = 1 << STEP_BITS;

  private final SampledLeaves samples;
  private final int[] depths;

  /** First the suffix to compare each anchor with, or -1; then what the two share. */
  private final int[] anchors;

  private int unaidedUnits;
  private boolean anchored;
  private int anchor;
  private int sample = 1;
  private int shared;

  SampleLcp(SampledLeaves samples, int[] anchors, int[] depths) {
    this.samples = samples;
    this.anchors = anchors;
    this.depths = depths;
    this.unaidedUnits = samples.count() + samples.suffixes().length / 8;
  }

  static int anchorCount(int length) {
    return (length + STEP - 1) >> STEP_BITS;
  }

  void plan(ResumableLoops loops) {
    loops.openLoop(this::compareUnaided);
    loops.then(
        () -> {
          if (sample < samples.count()) {
            planAnchors(loops);
          }
        });
  }

  private int compareUnaided(int limit) {
    int ran = compareSamples(Math.min(limit, unaidedUnits));
    unaidedUnits -= ran;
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

  /** Compares a step further, and returns whether the suffixes may share more yet. */
  private boolean extend(int first, int second) {
    int more = samples.text().commonPrefix(first + shared, second + shared, STEP);
    shared += more;
    return more == STEP;
  }
}
