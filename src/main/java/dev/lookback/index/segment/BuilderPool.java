package dev.lookback.index.segment;

import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.tree.TreeBuilder;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Tree builders kept for reuse, since allocating their large arrays is itself a pause. */
final class BuilderPool {
  /** One shelf for each power-of-two capacity and symbol width; a shelf holds one builder. */
  private final @Nullable LeasedBuilder[] idle = new LeasedBuilder[2 * Integer.SIZE];

  private final MemoryBudget budget;
  private final SplittableRandom seeds;

  BuilderPool(MemoryBudget budget, long seed) {
    this.budget = budget;
    this.seeds = new SplittableRandom(seed);
  }

  /** Returns the heap of a builder for {@code length} symbols. */
  static long bytesFor(int length, boolean wide) {
    return TreeBuilder.scratchBytes(1 << logCapacity(length), wide);
  }

  private static int logCapacity(int length) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(length - 1);
  }

  private static int shelf(int length, boolean wide) {
    return 2 * logCapacity(length) + (wide ? 1 : 0);
  }

  /** Returns what {@link #tryBorrow} would ask of the budget now. */
  long bytesToBorrow(int length, boolean wide) {
    return idle[shelf(length, wide)] == null ? bytesFor(length, wide) : 0;
  }

  /** Lends a builder for {@code length} symbols, or returns null if the budget has no room. */
  @Nullable LeasedBuilder tryBorrow(int length, boolean wide, Runnable onEviction) {
    int shelf = shelf(length, wide);
    LeasedBuilder leased = idle[shelf];
    idle[shelf] = null;
    if (leased == null) {
      leased =
          new LeasedBuilder(shelf, new TreeBuilder(1 << logCapacity(length), seeds.nextLong()));
      leased.lease = budget.tryLease(bytesFor(length, wide), leased::evict);
      if (leased.lease == null) {
        return null;
      }
    }
    leased.onEviction = onEviction;
    return leased;
  }

  /** Releases every builder that is not lent out. */
  void clear() {
    for (LeasedBuilder leased : idle) {
      if (leased != null) {
        leased.discard();
      }
    }
  }

  /** A builder and the lease on its arrays. */
  final class LeasedBuilder {
    final TreeBuilder builder;
    private final int shelf;
    private MemoryBudget.@Nullable Lease lease;
    private @Nullable Runnable onEviction;

    private LeasedBuilder(int shelf, TreeBuilder builder) {
      this.shelf = shelf;
      this.builder = builder;
    }

    void touch() {
      if (lease != null) {
        lease.touch();
      }
    }

    void giveBack() {
      builder.abandon();
      onEviction = null;
      if (lease != null && idle[shelf] == null) {
        idle[shelf] = this;
      } else {
        discard();
      }
    }

    private void evict() {
      discard();
      if (onEviction != null) {
        onEviction.run();
      }
    }

    private void discard() {
      if (idle[shelf] == this) {
        idle[shelf] = null;
      }
      if (lease != null) {
        lease.release();
        lease = null;
      }
    }
  }
}
