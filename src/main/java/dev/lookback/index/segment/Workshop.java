package dev.lookback.index.segment;

import dev.lookback.index.IndexLayout;
import dev.lookback.index.cost.MemoryBudget;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** What the indexes of one thread share: the budget, scratch arrays and the totals for metrics. */
public final class Workshop {
  public final MemoryBudget budget;
  final ScratchPool scratch;
  final SpreadBuilds spread;

  /**
   * The backlog whose build is under way. There is one at a time, so that thousands of indexes that
   * are behind do not each hold scratch for a build that crawls.
   */
  @Nullable Backlog catchingUp;

  long treesBuilt;
  long treesRebuilt;
  public long bytesSearchedByTrees;
  public long bytesScanned;
  long unindexedBytes;

  private long workUnits;
  private int openIndexes;
  private @Nullable SharedLayout lastLayout;

  /** Creates a workshop whose trees and scratch are all leased from {@code budget}. */
  public Workshop(MemoryBudget budget) {
    this(budget, ThreadLocalRandom.current().nextLong());
  }

  /** Creates a workshop whose hash functions are drawn from {@code seed}. */
  public Workshop(MemoryBudget budget, long seed) {
    this(budget, seed, SpreadBuilds.MAX_SCRATCH_BYTES);
  }

  public Workshop(MemoryBudget budget, long seed, long maxSpreadScratchBytes) {
    this.spread = new SpreadBuilds(maxSpreadScratchBytes);
    this.budget = budget;
    this.scratch = new ScratchPool(budget, seed);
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
  public Layout layout(IndexLayout kind, long window, long delay) {
    SharedLayout last = lastLayout;
    if (last == null || last.kind != kind || last.window != window || last.delay != delay) {
      last = new SharedLayout(kind, window, delay, Layout.of(kind, window, delay));
      lastLayout = last;
    }
    return last.layout;
  }

  void indexOpened() {
    openIndexes++;
  }

  void indexClosed() {
    if (--openIndexes == 0) {
      scratch.clear();
    }
  }

  private record SharedLayout(IndexLayout kind, long window, long delay, Layout layout) {}
}
