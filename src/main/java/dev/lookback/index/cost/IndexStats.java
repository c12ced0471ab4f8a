package dev.lookback.index.cost;

/** Counters shared by the indexes of one thread: the work done, and the totals for metrics. */
public final class IndexStats {
  /** Asking the filters of this many bytes costs as much as scanning one. */
  private static final int SKIPPED_PER_SCANNED = 128;

  private long workUnits;
  private long unitsOutsideIndex;
  private long bytesSkipped;
  private long treesBuilt;
  private long treesRebuilt;
  private long bytesSearchedByTrees;
  private long bytesScanned;
  private long unindexedBytes;

  /** Counts work. A unit is about one iteration of a loop over text or a tree. */
  public void spend(long units) {
    workUnits += units;
  }

  /**
   * Counts other work of a search, such as reading state or running a regex, in about nanoseconds.
   */
  public void spendOutsideIndex(long units) {
    unitsOutsideIndex += units;
  }

  /** Counts bytes without a tree that chunk filters have spared a search from reading. */
  public void skipped(long bytes) {
    bytesSkipped += bytes;
  }

  /** Counts a finished suffix tree. */
  public void treeBuilt() {
    treesBuilt++;
  }

  /** Adds one to {@link #treesRebuilt}. */
  public void treeRebuilt() {
    treesRebuilt++;
  }

  /** Counts the bytes in the range of one search: those that trees cover, and the rest. */
  public void searched(long bytesWithTrees, long bytesWithoutTrees) {
    bytesSearchedByTrees += bytesWithTrees;
    bytesScanned += bytesWithoutTrees;
  }

  /** Adds to {@link #unindexedBytes}; the change may be negative. */
  public void changeUnindexedBytes(long change) {
    unindexedBytes += change;
  }

  /**
   * Returns the units of work done so far. These are not only a statistic: a batch of delayed
   * queries reads them to tell when it has done its share of work.
   */
  public long workUnits() {
    return workUnits;
  }

  /** Returns {@link #workUnits} plus the work outside the index. */
  public long allUnits() {
    return workUnits + unitsOutsideIndex;
  }

  /** Returns how many of {@link #bytesScanned} were ruled out by chunk filters, and never read. */
  public long bytesSkipped() {
    return bytesSkipped;
  }

  /** Returns what the text without trees has cost searches so far, as if all were scanning. */
  public long scanCost() {
    return scanCost(bytesScanned - bytesSkipped, bytesSkipped);
  }

  /** Returns the cost of scanning some bytes and skipping others, in scanned bytes. */
  public static long scanCost(long scanned, long skipped) {
    return scanned + skipped / SKIPPED_PER_SCANNED;
  }

  /** Returns how many suffix trees have been completed. */
  public long treesBuilt() {
    return treesBuilt;
  }

  /**
   * Returns how many segments got a tree over text that may have had one before. That means text
   * that was already there when the index was opened, as after a restore, and all text up to the
   * end of the rightmost evicted segment.
   */
  public long treesRebuilt() {
    return treesRebuilt;
  }

  /** Returns how many bytes of all searched ranges were covered by trees. */
  public long bytesSearchedByTrees() {
    return bytesSearchedByTrees;
  }

  /** Returns how many bytes of all searched ranges were not covered by trees. */
  public long bytesScanned() {
    return bytesScanned;
  }

  /** Returns how many retained bytes of the open indexes have no tree. */
  public long unindexedBytes() {
    return unindexedBytes;
  }
}
