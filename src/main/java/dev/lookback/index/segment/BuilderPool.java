package dev.lookback.index.segment;

import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.tree.TreeBuilder;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Keeps tree builders for reuse, because allocating their large scratch arrays causes a pause. */
final class BuilderPool {
  /** The idle builders: at most one for each pair of power-of-two capacity and symbol width. */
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

  private static int slot(int length, boolean wide) {
    return 2 * logCapacity(length) + (wide ? 1 : 0);
  }

  /** Returns the bytes that {@link #tryBorrow} would lease now: 0 if a suitable builder is idle. */
  long bytesToBorrow(int length, boolean wide) {
    return idle[slot(length, wide)] == null ? bytesFor(length, wide) : 0;
  }

  /**
   * Lends a builder for {@code length} symbols, or returns null if the budget has no room.
   *
   * @param onEviction is called if the budget evicts the builder while it is lent out
   */
  @Nullable LeasedBuilder tryBorrow(int length, boolean wide, Runnable onEviction) {
    int slot = slot(length, wide);
    LeasedBuilder leased = idle[slot];
    idle[slot] = null;
    if (leased == null) {
      leased = new LeasedBuilder(slot, new TreeBuilder(1 << logCapacity(length), seeds.nextLong()));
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
    private final int slot;
    private MemoryBudget.@Nullable Lease lease;
    private @Nullable Runnable onEviction;

    private LeasedBuilder(int slot, TreeBuilder builder) {
      this.slot = slot;
      this.builder = builder;
    }

    void touch() {
      if (lease != null) {
        lease.touch();
      }
    }

    /** Returns the builder to the pool, or discards it if it was evicted or its slot is taken. */
    void giveBack() {
      builder.abandon();
      onEviction = null;
      if (lease != null && idle[slot] == null) {
        idle[slot] = this;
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
      if (idle[slot] == this) {
        idle[slot] = null;
      }
      if (lease != null) {
        lease.release();
        lease = null;
      }
    }
  }
}
