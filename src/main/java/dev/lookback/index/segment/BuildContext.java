package dev.lookback.index.segment;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.cost.MemoryBudget;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** What the indexes of one thread share: the memory budget, the tree builders and the counters. */
public final class BuildContext {
  final BuilderPool builders;
  final RunningBuilds runningBuilds;

  /**
   * The catch-up builds of the index that is running one, or null. Only one catch-up build runs at
   * a time in a context. Otherwise thousands of indexes that lack trees would each hold scratch
   * arrays for a build that makes almost no progress.
   */
  @Nullable CatchUpBuilds catchingUp;

  private final MemoryBudget budget;
  private final IndexStats stats;
  private boolean buildsInSpareTime;
  private int openIndexes;

  BuildContext(
      MemoryBudget budget, IndexStats stats, BuilderPool builders, RunningBuilds runningBuilds) {
    this.budget = budget;
    this.stats = stats;
    this.builders = builders;
    this.runningBuilds = runningBuilds;
  }

  /** Returns a context whose trees and scratch arrays are all leased from {@code budget}. */
  public static BuildContext of(MemoryBudget budget, IndexStats stats) {
    return new BuildContext(
        budget,
        stats,
        new BuilderPool(budget, ThreadLocalRandom.current().nextLong()),
        new RunningBuilds(RunningBuilds.MAX_SCRATCH_BYTES));
  }

  /**
   * Makes arriving text pay for no builds. The caller must then give the indexes {@link
   * SegmentSet#work} when it has time. Call this before any index is opened.
   */
  public void buildInSpareTime() {
    buildsInSpareTime = true;
  }

  public boolean buildsInSpareTime() {
    return buildsInSpareTime;
  }

  public MemoryBudget budget() {
    return budget;
  }

  public IndexStats stats() {
    return stats;
  }

  void indexOpened() {
    openIndexes++;
  }

  /** Notes that an index has closed, and releases the idle builders if it was the last one. */
  void indexClosed() {
    if (--openIndexes == 0) {
      builders.clear();
    }
  }
}
