package dev.lookback.match.query;

import dev.lookback.index.cost.Slice;
import dev.lookback.match.ChunkTimes;
import dev.lookback.match.Window;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a window down to the stretches that can hold an occurrence in a time range, by the times of
 * its chunks alone. A record in the range lies wholly in one run of adjacent stretches.
 */
final class TimeCut {
  private static final int UNITS_PER_CHUNK = 32;

  private final Window window;
  private final TimeRange range;
  private final int reach;
  private final boolean marksAllInTime;
  private final List<Stretch> stretches = new ArrayList<>();
  private long next;

  /**
   * Prepares the cut.
   *
   * @param reach how far before its last byte, which decides its time, an occurrence can start
   * @param marksAllInTime whether to set apart what is all in time; if not, no two stretches touch
   */
  TimeCut(Window window, TimeRange range, int reach, boolean marksAllInTime) {
    this.window = window;
    this.range = range;
    this.reach = reach;
    this.marksAllInTime = marksAllInTime;
    next = window.start();
  }

  /** Looks at more chunks, and returns whether the cut is complete. */
  boolean advance(Slice slice) {
    while (next < window.end()) {
      ChunkTimes times = window.timesAt(next);
      long end = Math.min(window.end(), times.end());
      boolean isAllInTime = marksAllInTime && range.containsAll(times);
      Stretch last = last();
      boolean continues = isAllInTime && last != null && last.isAllInTime() && last.until() == next;
      if (!continues && (range.overlaps(times) || (last != null && last.isAllInTime()))) {
        markBorder();
      }
      if (range.overlaps(times)) {
        add(next, end, isAllInTime);
      }
      next = end;
      slice.spend(UNITS_PER_CHUNK);
      if (slice.isOver()) {
        break;
      }
    }
    return next >= window.end();
  }

  /** Returns the stretches, oldest first. */
  List<Stretch> stretches() {
    return stretches;
  }

  /** An occurrence that starts just before a change of times may end on either side of it. */
  private void markBorder() {
    long from = Math.max(window.start(), next - reach);
    for (Stretch last = last(); last != null && last.until() > from; last = last()) {
      stretches.remove(stretches.size() - 1);
      add(last.from(), from, last.isAllInTime());
    }
    add(from, next, false);
  }

  private void add(long from, long until, boolean isAllInTime) {
    Stretch last = last();
    if (last != null && last.until() == from && last.isAllInTime() == isAllInTime) {
      stretches.set(
          stretches.size() - 1, new Stretch(last.from(), Math.max(from, until), isAllInTime));
    } else if (from < until) {
      stretches.add(new Stretch(from, until, isAllInTime));
    }
  }

  private @Nullable Stretch last() {
    return stretches.isEmpty() ? null : stretches.get(stretches.size() - 1);
  }
}
