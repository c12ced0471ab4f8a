package dev.lookback.index.segment;

/** The exchange rates between scanning and building, which drive the adaptive policy. */
public final class BuildCosts {
  /** How many scans of a segment cost as much as building its tree. */
  public static final int SCANS_PER_BUILD = 140;

  /** How many scans of some text cost as much as adding it to the {@code TailFilter}. */
  public static final int SCANS_PER_FILTERING = 12;

  /** How many scanned bytes cost as much as a descent in one more tree, with its seam. */
  static final int SCANNED_BYTES_PER_DESCENT = 4 << 10;

  /** The most catching up that one update or search does: a few milliseconds. */
  private static final long MAX_SLICE_UNITS = 2 << 20;

  private static final long UNITS_PER_NEW_SYMBOL = 64;
  private static final long MIN_SEARCH_UNITS = 4 << 10;

  private BuildCosts() {}

  /** Returns the cost, in scanned bytes, of building the trees of a segment. */
  static long ofBuild(SegmentPlan plan, long symbols) {
    return SCANS_PER_BUILD * symbols * (plan.isPaper() ? 3 : 1);
  }

  /** Returns how much catching up new symbols pay for. */
  static long sliceForGrowth(long symbols) {
    return UNITS_PER_NEW_SYMBOL * Math.min(symbols, MAX_SLICE_UNITS / UNITS_PER_NEW_SYMBOL);
  }

  /** Returns how much catching up a search pays for, given what missing trees cost it. */
  static long sliceForSearch(long scannedBytes) {
    return Math.min(MAX_SLICE_UNITS, MIN_SEARCH_UNITS + scannedBytes);
  }
}
