package dev.lookback.index.segment;

/**
 * The relative costs of scanning and building. They decide when a tree or filter is worth building,
 * as under the adaptive policy, and how much catch-up work one call does.
 */
public final class BuildCosts {
  /** How many scans of a segment cost as much as building its tree. */
  public static final int SCANS_PER_BUILD = 140;

  /** How many scans of some text cost as much as adding it to the {@code TailFilter}. */
  public static final int SCANS_PER_FILTERING = 12;

  /**
   * What one more tree adds to the cost of a search, expressed in scanned bytes. It covers the
   * lookup in the tree and the check for occurrences that cross the segment's end.
   */
  static final int SCANNED_BYTES_PER_DESCENT = 4 << 10;

  /** The most catch-up work that one update or search does. It takes a few milliseconds. */
  private static final long MAX_SLICE_UNITS = 2 << 20;

  private static final long UNITS_PER_NEW_SYMBOL = 64;
  private static final long MIN_SEARCH_UNITS = 4 << 10;

  private BuildCosts() {}

  /**
   * Returns the cost, in scanned bytes, of building the trees of a segment. The paper's layout
   * costs three times as much, because it adds a boundary tree of twice the segment's length.
   */
  static long ofBuild(SegmentPlan plan, long symbols) {
    return SCANS_PER_BUILD * symbols * (plan.isPaper() ? 3 : 1);
  }

  /** Returns the units of catch-up work to do when the stream has grown by {@code symbols}. */
  static long sliceForGrowth(long symbols) {
    return UNITS_PER_NEW_SYMBOL * Math.min(symbols, MAX_SLICE_UNITS / UNITS_PER_NEW_SYMBOL);
  }

  /**
   * Returns the units of catch-up work to do for a search that missing trees have made more
   * expensive by {@code scannedBytes}. Where spare time does most of the building, a search pays
   * only enough for a job that is never idle to get its trees in the end.
   */
  static long sliceForSearch(long scannedBytes, boolean hasSpareTime) {
    return Math.min(
        MAX_SLICE_UNITS, hasSpareTime ? scannedBytes / 4 : MIN_SEARCH_UNITS + scannedBytes);
  }
}
