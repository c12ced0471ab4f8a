package dev.lookback.match.query;

import dev.lookback.event.Breakdown;
import dev.lookback.index.cost.Slice;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.Count;
import dev.lookback.index.search.Report;
import dev.lookback.match.Window;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The first pass of a query without a breakdown. It counts the occurrences, stretch by stretch from
 * the newest back, and keeps the newest. The index counts a stretch by itself if no record there
 * needs a look.
 */
final class Counting implements FirstPass {

  private final RecordCheck check;
  private final TimeRange range;
  private final List<Stretch> stretches;
  private final long kept;
  private final @Nullable Report report;
  private final Deque<Found> newest = new ArrayDeque<>();
  private long count;
  private int stretchesLeft;

  /** Does a slice of the current stretch, and returns whether that is done. */
  private @Nullable Predicate<Slice> current;

  /** If {@code report} is given, it stands for the one stretch, which is the whole window. */
  Counting(
      RecordCheck check,
      TimeRange range,
      List<Stretch> stretches,
      long kept,
      @Nullable Report report) {
    this.check = check;
    this.range = range;
    this.stretches = stretches;
    this.kept = kept;
    this.report = report;
    stretchesLeft = stretches.size();
  }

  @Override
  public boolean advance(Slice slice) {
    while (stretchesLeft > 0) {
      if (current == null) {
        Stretch stretch = stretches.get(stretchesLeft - 1);
        current =
            stretch.isAllInTime() && !check.match.hasFilters()
                ? inIndex(stretch)
                : byVisiting(stretch);
      }
      if (current.test(slice)) {
        current = null;
        stretchesLeft--;
      }
      if (slice.isOver()) {
        break;
      }
    }
    return stretchesLeft == 0;
  }

  @Override
  public Breakdown breakdown() {
    return Breakdown.NONE;
  }

  @Override
  public long count() {
    return count;
  }

  @Override
  public Deque<Found> newest() {
    return newest;
  }

  private Predicate<Slice> inIndex(Stretch stretch) {
    Window window = check.window;
    Needle needle = check.match.needle();
    Count found = report != null ? report.keepingNewest(kept) : stretch.find(needle, window);
    return slice -> {
      if (!found.prepareCount(slice)) {
        return false;
      }
      count += found.count();
      if (stretch.until() < window.end()) {
        count -= new Stretch(stretch.until(), stretch.until(), true).find(needle, window).count();
      }
      if (newest.size() < kept && found.count() > 0) {
        found.newestFirst(
            (offset, length) -> {
              if (offset < stretch.until()) {
                newest.addFirst(new Found(offset, length, 0));
              }
              return newest.size() < kept;
            });
      }
      return true;
    };
  }

  private Predicate<Slice> byVisiting(Stretch stretch) {
    NewestOccurrences last = new NewestOccurrences((int) kept - newest.size());
    WindowSearch search =
        new WindowSearch(
            check,
            stretch,
            range,
            (offset, length, record) -> {
              count++;
              last.add(offset, length, record.number());
            });
    return slice -> {
      boolean isDone = search.advance(slice);
      if (isDone) {
        last.newestFirst(newest::addFirst);
      }
      return isDone;
    };
  }
}
