package dev.lookback.index.segment;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The segments of the plan that have no tree, and what searches have lost for want of each.
 *
 * <p>A missing segment is wanted once that loss equals the cost of its build. The eager policy
 * wants it at once, unless it was evicted: rebuilding that for nothing would only evict another.
 * Wanted segments are built largest first and then newest first, with no detour over their parts.
 */
final class CatchUpBuilds {
  private final SegmentSet segmentSet;

  /** From left to right. */
  private List<Missing> missing = List.of();

  private boolean outdated = true;

  /** False when nothing is wanted, or when the budget has just refused all that is. */
  private boolean worthTrying = true;

  private long evictedUpTo;
  private @Nullable SegmentBuild build;

  CatchUpBuilds(SegmentSet segmentSet) {
    this.segmentSet = segmentSet;
  }

  void fellBehind() {
    outdated = true;
    worthTrying = true;
  }

  void segmentsChanged() {
    outdated |= !missing.isEmpty();
  }

  void evicted(SegmentBuild lost) {
    if (lost.level != Segment.UNPLANNED) {
      evictedUpTo = Math.max(evictedUpTo, lost.end);
      outdated = true;
    }
    if (lost == build) {
      endBuild();
    }
  }

  /** Books a search of {@code [from, to)}, and returns its loss in scanned bytes. */
  long charge(long from, long to) {
    update();
    long total = 0;
    for (Missing segment : missing) {
      long searched = Math.min(to, segment.end) - Math.max(from, segment.start);
      if (searched > 0) {
        long loss =
            Math.min(searched, segment.uncovered)
                + (long) BuildCosts.SCANNED_BYTES_PER_DESCENT * Math.max(0, segment.parts - 1);
        segment.loss += loss;
        total += loss;
        worthTrying |= isWanted(segment);
      }
    }
    return total;
  }

  boolean isEmpty() {
    update();
    return missing.isEmpty();
  }

  /** A cheap test that is true whenever {@link #hasWork} is. */
  boolean mayHaveWork() {
    return worthTrying || build != null;
  }

  boolean hasWork() {
    if (mayHaveWork()) {
      update();
      worthTrying &= firstWanted(Integer.MAX_VALUE) != null;
    }
    return mayHaveWork();
  }

  /** Spends the units on the workshop's one catch-up build, whichever index it belongs to. */
  void work(long units) {
    long left = units;
    while (left > 0 && hasWork()) {
      CatchUpBuilds busy = segmentSet.context().catchingUp;
      left -= busy == null ? begin() : busy.proceed(left);
    }
  }

  void abandon() {
    if (build != null) {
      build.abandon();
      endBuild();
    }
  }

  long ramBytesUsed() {
    return 64L * missing.size();
  }

  /** Compares the plan with the segments that stand. */
  void review() {
    SegmentPlan plan = segmentSet.plan();
    List<Missing> found = new ArrayList<>();
    Segment[] segments = segmentSet.segments();
    int next = 0;
    long start = segmentSet.retainedFrom();
    for (int level = plan.levels() - 1; level >= 0; level--) {
      while (start < plan.dueEnd(level, segmentSet.length())) {
        long end = plan.alignDown(level, start) + plan.size(level);
        while (next < segments.length && segments[next].end() <= start) {
          next++;
        }
        boolean stands =
            next < segments.length
                && segments[next].start() < end
                && segments[next].level() >= level;
        if (!stands) {
          found.add(new Missing(level, start, end, segments, next));
        }
        start = end;
      }
    }
    segmentSet.context().stats().spend(plan.levels() + segments.length + found.size());
    inheritLosses(found);
    missing = found.isEmpty() ? List.of() : found;
    outdated = false;
    SegmentBuild current = build;
    if (current != null
        && found.stream().noneMatch(gap -> gap.start < current.end && current.end <= gap.end)) {
      abandon();
    }
  }

  private void update() {
    if (outdated) {
      review();
    }
  }

  /**
   * Passes each loss on to the segment that now holds the same text. The share of expired text
   * lapses, or it would buy a tree for the last remnant of every segment.
   */
  private void inheritLosses(List<Missing> heirs) {
    int next = 0;
    for (Missing heir : heirs) {
      for (; next < missing.size() && missing.get(next).end <= heir.end; next++) {
        Missing old = missing.get(next);
        long kept = old.end - Math.max(old.start, heir.start);
        if (kept > 0) {
          heir.loss += (long) (old.loss * ((double) kept / (old.end - old.start)));
        }
      }
    }
  }

  private boolean isWanted(Missing segment) {
    long retained = segment.end - Math.max(segment.start, segmentSet.retainedFrom());
    if (retained <= 0) {
      return false;
    }
    return (segmentSet.isEager() && segment.start >= evictedUpTo)
        || segment.loss >= BuildCosts.ofBuild(segmentSet.plan(), segment.end - segment.start);
  }

  /** Returns the newest of the largest wanted segments below a level. */
  private @Nullable Missing firstWanted(int belowLevel) {
    Missing best = null;
    for (Missing segment : missing) {
      if (segment.level < belowLevel
          && (best == null || segment.level == best.level)
          && isWanted(segment)) {
        best = segment;
      }
    }
    return best;
  }

  /** Starts the first wanted build that the budget admits, and returns the work done. */
  private long begin() {
    Missing wanted = firstWanted(Integer.MAX_VALUE);
    for (; wanted != null; wanted = firstWanted(wanted.level)) {
      build = segmentSet.tryBuild(wanted.level, wanted.end);
      if (build != null) {
        segmentSet.context().catchingUp = this;
        return build.copyText() + proceed(0);
      }
    }
    worthTrying = false;
    return 0;
  }

  /** Works on the build. This reads no text, so any index of the workshop may call it. */
  private long proceed(long units) {
    update();
    if (build == null) {
      return 0;
    }
    long spent = build.work(units);
    Segment segment = build.segment();
    if (segment != null) {
      boolean expired = segment.end() <= segmentSet.retainedFrom();
      if (expired) {
        abandon();
      } else {
        endBuild();
        segmentSet.install(List.of(segment));
      }
    }
    return spent;
  }

  private void endBuild() {
    build = null;
    segmentSet.context().catchingUp = null;
  }

  /** A segment of the plan without a tree of its own. Smaller trees may cover parts of it. */
  private static final class Missing {
    final int level;
    final long start;
    final long end;
    long uncovered;
    int parts;

    /** What searches would have saved with the tree, in scanned bytes. */
    long loss;

    Missing(int level, long start, long end, Segment[] segments, int first) {
      this.level = level;
      this.start = start;
      this.end = end;
      uncovered = end - start;
      for (int i = first; i < segments.length && segments[i].start() < end; i++) {
        uncovered -= Math.min(end, segments[i].end()) - Math.max(start, segments[i].start());
        parts++;
      }
    }
  }
}
