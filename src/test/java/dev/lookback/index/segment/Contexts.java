package dev.lookback.index.segment;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.cost.MemoryBudget;

/** Build contexts for tests. */
public final class Contexts {
  private Contexts() {}

  public static BuildContext of(MemoryBudget budget) {
    return BuildContext.of(budget, new IndexStats());
  }

  /** Returns a context with fixed hash functions, and its own limit on the running builds. */
  public static BuildContext of(MemoryBudget budget, long seed, long maxScratchBytes) {
    return new BuildContext(
        budget,
        new IndexStats(),
        new BuilderPool(budget, seed),
        new RunningBuilds(maxScratchBytes));
  }
}
