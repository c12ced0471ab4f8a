package dev.lookback.index.segment;

import dev.lookback.index.IndexLayout;
import dev.lookback.index.cost.MemoryBudget;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** What the indexes of one thread share: the budget, scratch arrays and the totals for metrics. */
public final class BuildContext {
  public final MemoryBudget budget;
  final BuilderPool builders;
  final RunningBuilds runningBuilds;

  /**
   * The backlog whose build is under way. There is one at a time, so that thousands of indexes that
   * are behind do not each hold scratch for a build that crawls.
   */
  @Nullable CatchUpBuilds catchingUp;

  long treesBuilt;
  long treesRebuilt;
  public long bytesSearchedByTrees;
  public long bytesScanned;
  long unindexedBytes;

  private long workUnits;
  private int openIndexes;
  private @Nullable SharedLayout lastPlan;

  /** Creates a workshop whose trees and scratch are all leased from {@code budget}. */
  public BuildContext(MemoryBudget budget) {
    this(budget, ThreadLocalRandom.current().nextLong());
  }

  /** Creates a workshop whose hash functions are drawn from {@code seed}. */
  public BuildContext(MemoryBudget budget, long seed) {
    this(budget, seed, RunningBuilds.MAX_SCRATCH_BYTES);
  }

  public BuildContext(MemoryBudget budget, long seed, long maxSpreadScratchBytes) {
    this.runningBuilds = new RunningBuilds(maxSpreadScratchBytes);
    this.budget = budget;
    this.builders = new BuilderPool(budget, seed);
  }

  /** Returns how many suffix trees have been completed. */
  public long treesBuilt() {
    return treesBuilt;
  }

  /**
   * Returns how many segments got a tree over text that is older than their index, as after a
   * restore, or no newer than a segment that was evicted.
   */
  public long treesRebuilt() {
    return treesRebuilt;
  }

  /** Returns how many bytes of all searched ranges were covered by trees. */
  public long bytesSearchedByTrees() {
    return bytesSearchedByTrees;
  }

  /** Returns how many bytes of all searched ranges were left to a scan. */
  public long bytesScanned() {
    return bytesScanned;
  }

  /** Returns how many retained bytes of the open indexes have no tree. */
  public long unindexedBytes() {
    return unindexedBytes;
  }

  /** Returns the work done so far. A unit is about one turn of a loop over text or trees. */
  public long workUnits() {
    return workUnits;
  }

  public void spend(long units) {
    workUnits += units;
  }

  /** Returns one object for equal settings, so that an index does not pay for its own. */
  public SegmentPlan layout(IndexLayout kind, long window, long delay) {
    SharedLayout last = lastPlan;
    if (last == null || last.kind != kind || last.window != window || last.delay != delay) {
      last = new SharedLayout(kind, window, delay, SegmentPlan.of(kind, window, delay));
      lastPlan = last;
    }
    return last.plan;
  }

  void indexOpened() {
    openIndexes++;
  }

  void indexClosed() {
    if (--openIndexes == 0) {
      builders.clear();
    }
  }

  private record SharedLayout(IndexLayout kind, long window, long delay, SegmentPlan plan) {}
}
