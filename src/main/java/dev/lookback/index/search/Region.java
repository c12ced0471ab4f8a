package dev.lookback.index.search;

import java.util.List;

/** The occurrences of a search that start in one stretch of the stream. */
interface Region {
  /** Returns this region's share of the search's count. */
  long count();

  /** See {@link Occurrences#estimateCost}. */
  long estimateCost();

  /**
   * Returns the regions whose {@link #list}s together hold this one's occurrences, left to right.
   */
  List<Region> pieces();

  /** Returns all occurrences of a region that {@link #pieces} has returned. */
  OccurrenceBuffer list();

  /** Visits the occurrences in order, and returns false if the visitor asked to stop. */
  boolean visit(boolean newestFirst, Occurrences.Visitor visitor);

  /**
   * Visits the occurrences of regions that are listed from left to right, and returns false if the
   * visitor asked to stop.
   */
  static boolean visitAll(List<Region> regions, boolean newestFirst, Occurrences.Visitor visitor) {
    for (int i = 0; i < regions.size(); i++) {
      if (!regions.get(newestFirst ? regions.size() - 1 - i : i).visit(newestFirst, visitor)) {
        return false;
      }
    }
    return true;
  }
}
