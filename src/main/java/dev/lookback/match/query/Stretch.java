package dev.lookback.match.query;

import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.Occurrences;
import dev.lookback.match.Window;

/**
 * A part of a window. It stands for the occurrences that start in {@code [from, until)}.
 *
 * @param isAllInTime whether the records of all these are known to be in the query's time range
 */
public record Stretch(long from, long until, boolean isAllInTime) {
  /** Returns the whole window, for a search without a time range. */
  public static Stretch of(Window window) {
    return new Stretch(window.start(), window.end(), true);
  }

  /** Finds the stretch's occurrences, and perhaps a few that start after it. */
  Occurrences find(Needle needle, Window window) {
    return window.find(needle, from, Math.min(window.end(), until + needle.maxLength() - 1));
  }
}
