package dev.lookback.index.search;

import java.util.List;

/** The occurrences of a search that start in one stretch of the stream. */
interface Region {
  /** Returns this part's share of the search's count. */
  long count();

  /** Visits the occurrences in order, and returns false if the visitor has had enough. */
  boolean visit(boolean newestFirst, Occurrences.Visitor visitor);

  /** Visits parts that are given from left to right. */
  static boolean visitAll(List<Region> regions, boolean newestFirst, Occurrences.Visitor visitor) {
    for (int i = 0; i < regions.size(); i++) {
      if (!regions.get(newestFirst ? regions.size() - 1 - i : i).visit(newestFirst, visitor)) {
        return false;
      }
    }
    return true;
  }
}
