package dev.lookback.index.segment;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds the missing segments of one index: those that the plan calls for but that have no tree.
 * For each it adds up the <em>extra cost</em>, which is the work that searches would have saved
 * with the tree.
 *
 * <p>A missing segment is <em>wanted</em>, and so gets built, once its extra cost reaches the cost
 * of its build. Under the eager policy it is wanted at once, unless it or a segment to its right
 * was evicted. Rebuilding an evicted tree that no search needs would only evict another.
 *
 * <p>Wanted segments are built largest first, and newest first within a size. A large segment is
 * built directly from the text, without first building the smaller segments inside it.
 */
final class CatchUpBuilds {
  private final SegmentSet segmentSet;

  /** The missing segments, from left to right. */
  private List<Missing> missing = List.of();

  /** Whether {@link #missing} must be recomputed before it is used. */
  private boolean outdated = true;

  /** False when no segment is wanted, or when the budget has just refused the wanted builds. */
  private boolean worthTrying = true;

  /** The end of the rightmost planned segment that was evicted, finished or not. */
  private long evictedUpTo;

  private @Nullable SegmentBuild build;

  CatchUpBuilds(SegmentSet segmentSet) {
    this.segmentSet = segmentSet;
  }

  /** Notes that a segment has come due without being built. */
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

  /**
   * Adds the extra cost of a search of {@code [from, to)} to each missing segment in that range,
   * and returns the total in scanned bytes.
   *
   * @param costPerByte what a byte without a tree has cost; below 1 if filters spared some of the
   *     scan
   * @param withDescents whether to count the lookups in smaller trees that one large tree would
   *     save
   */
  long charge(long from, long to, double costPerByte, boolean withDescents) {
    update();
    long total = 0;
    for (Missing segment : missing) {
      long searched = Math.min(to, segment.end) - Math.max(from, segment.start);
      if (searched > 0) {
        long extraCost =
            (long) (costPerByte * (double) Math.min(searched, segment.uncovered))
                + (withDescents
                    ? (long) BuildCosts.SCANNED_BYTES_PER_DESCENT
                        * Math.max(0, segment.smallerSegments - 1)
                    : 0);
        segment.extraCost += extraCost;
        total += extraCost;
        worthTrying |= isWanted(segment);
      }
    }
    return total;
  }

  boolean isEmpty() {
    update();
    return missing.isEmpty();
  }

  /** Returns false only if {@link #hasWork} would. It is cheaper, as it recomputes nothing. */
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

  /**
   * Does about {@code units} of catch-up work. The build context runs only one catch-up build at a
   * time, so if another index has one running, the work goes to that build first.
   */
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

  /**
   * Recomputes the missing segments by comparing the plan with the existing segments. Abandons the
   * running build if its segment is no longer among them.
   */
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
        boolean isPresent =
            next < segments.length
                && segments[next].start() < end
                && segments[next].level() >= level;
        if (!isPresent) {
          found.add(new Missing(level, start, end, segments, next));
        }
        start = end;
      }
    }
    segmentSet.context().stats().spend(plan.levels() + segments.length + found.size());
    carryOverCosts(found);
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
   * Moves the extra cost of each entry of {@link #missing} to the new entry that covers the same
   * text. The part of the cost that belongs to expired text is dropped. If it were kept, it would
   * trigger a build for the last remnant of every segment that is leaving the window.
   */
  private void carryOverCosts(List<Missing> successors) {
    int next = 0;
    for (Missing successor : successors) {
      for (; next < missing.size() && missing.get(next).end <= successor.end; next++) {
        Missing old = missing.get(next);
        long kept = old.end - Math.max(old.start, successor.start);
        if (kept > 0) {
          successor.extraCost += (long) (old.extraCost * ((double) kept / (old.end - old.start)));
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
        || segment.extraCost >= BuildCosts.ofBuild(segmentSet.plan(), segment.end - segment.start);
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

  /**
   * Starts the first wanted build that the budget has room for, and returns the work done. The text
   * is copied at once, so that other indexes can continue the build.
   */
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

  /**
   * Continues the running build, installs its segment if it finishes, and returns the work done.
   * This reads no text, so it may be called for any index of the build context.
   */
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

  /** A segment of the plan without a tree of its own. Smaller segments may cover some of it. */
  private static final class Missing {
    final int level;
    final long start;
    final long end;

    /** How many of its symbols no smaller segment covers. */
    long uncovered;

    int smallerSegments;

    /** What searches would have saved with the tree, in scanned bytes. */
    long extraCost;

    Missing(int level, long start, long end, Segment[] segments, int first) {
      this.level = level;
      this.start = start;
      this.end = end;
      uncovered = end - start;
      for (int i = first; i < segments.length && segments[i].start() < end; i++) {
        uncovered -= Math.min(end, segments[i].end()) - Math.max(start, segments[i].start());
        smallerSegments++;
      }
    }
  }
}
