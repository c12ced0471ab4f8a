package dev.lookback.index.segment;

import dev.lookback.index.tree.TreeBuilder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds segments on the layout's schedule: at most one at a time on each level, at the even pace
 * that ends the worst case when the segment is due. When the stream grows by many symbols at once,
 * segments that would already have been merged away are never built.
 *
 * <p>A tiered build that finds no room is left to the backlog. The work meant for it goes to the
 * oldest of the {@link RunningBuilds} on its level, whose stream may have paused.
 */
final class ScheduledBuilds {
  private static final SegmentBuild[] UNUSED = {};

  private final SegmentSet segmentSet;

  /** By level, the build of the next segment to come due, until that is installed. */
  private @Nullable SegmentBuild[] builds = UNUSED;

  /** The least stream length at which there is anything to do. */
  private long nextWorkAt;

  /** A bit for each level whose work goes to another stream's build, until one has ended. */
  private int helping;

  ScheduledBuilds(SegmentSet segmentSet) {
    this.segmentSet = segmentSet;
  }

  boolean hasWorkAt(long streamLength) {
    return streamLength >= nextWorkAt;
  }

  /** Does what the symbols that came after the stream length {@code before} pay for. */
  void advance(long before) {
    SegmentPlan plan = segmentSet.plan();
    if (builds.length == 0) {
      builds = new SegmentBuild[plan.levels()];
    }
    List<Segment> finished = new ArrayList<>();
    long covered = segmentSet.retainedFrom();
    nextWorkAt = Long.MAX_VALUE;
    for (int level = builds.length - 1; level >= 0; level--) {
      int size = plan.size(level);
      long dueEnd = plan.dueEnd(level, segmentSet.length());
      long settled = Math.max(plan.dueEnd(level, before), plan.alignDown(level, covered));
      for (long end = settled + size; end <= dueEnd; end += size) {
        complete(level, end, before, finished);
      }
      SegmentBuild build = builds[level];
      if (build != null && build.end <= Math.max(dueEnd, covered)) {
        drop(level);
      }
      covered = Math.max(covered, dueEnd);
      pace(level, dueEnd + size, before);
      if (collectEarly(level, finished)) {
        covered = dueEnd + size;
      }
    }
    segmentSet.context().stats().spend(builds.length);
    if (!finished.isEmpty()) {
      segmentSet.install(finished);
    }
  }

  /** Runs ahead of the schedule, so that a quiet stream holds no scratch. Returns the work done. */
  long workAhead(long units) {
    long spent = 0;
    for (int level = 0; level < builds.length; level++) {
      SegmentBuild build = builds[level];
      if (build != null && build.isRunning()) {
        spent += workAhead(build, units - spent);
      }
    }
    return spent;
  }

  private long workAhead(SegmentBuild build, long units) {
    long spent = build.work(units);
    List<Segment> finished = new ArrayList<>();
    if (collectEarly(build.level, finished)) {
      segmentSet.install(finished);
    }
    return spent;
  }

  boolean isBuilding() {
    for (SegmentBuild build : builds) {
      if (build != null && build.isRunning()) {
        return true;
      }
    }
    return false;
  }

  void abandon() {
    for (int level = 0; level < builds.length; level++) {
      drop(level);
    }
  }

  /** Finishes a segment that has just come due. */
  private void complete(int level, long end, long before, List<Segment> finished) {
    SegmentBuild build = builds[level];
    if (build == null || build.end != end) {
      build = mayBegin(level, end, before) ? segmentSet.tryBuild(level, end) : null;
    } else {
      builds[level] = null;
    }
    if (build != null) {
      build.work(Long.MAX_VALUE);
    }
    Segment segment = build == null ? null : build.segment();
    if (segment == null) {
      segmentSet.cameDueUnbuilt();
    } else {
      finished.add(segment);
    }
  }

  /** Does the new symbols' share of the level's next segment. */
  private void pace(int level, long end, long before) {
    long now = segmentSet.length();
    long begins = segmentSet.plan().beginsAfter(level, end);
    long due = segmentSet.plan().dueAt(level, end);
    if (now <= begins) {
      nextWorkAt = Math.min(nextWorkAt, begins + 1);
      return;
    }
    if (builds[level] == null && mayBegin(level, end, before)) {
      begin(level, end);
    }
    SegmentBuild build = builds[level];
    long symbols = now - Math.max(before, begins);
    boolean busy = false;
    if (build != null && build.isRunning()) {
      build.work((build.maxUnits() / (due - begins) + 1) * symbols);
      busy = build.isRunning();
    } else if ((helping & (1 << level)) != 0) {
      long units = TreeBuilder.maxUnits(segmentSet.plan().size(level), segmentSet.isWide());
      ScheduledBuilds oldest = segmentSet.context().runningBuilds.oldest(level);
      busy = oldest != null && oldest.takeHelp(level, (units / (due - begins) + 1) * symbols);
      helping &= busy ? ~0 : ~(1 << level);
    }
    nextWorkAt = Math.min(nextWorkAt, busy ? now : due);
  }

  /** A build that could not begin on time would have to hurry, so it is left to the backlog. */
  private boolean mayBegin(int level, long end, long before) {
    boolean onTime = before <= segmentSet.plan().beginsAfter(level, end);
    return segmentSet.isEager() && onTime && end > segmentSet.retainedFrom();
  }

  private void begin(int level, long end) {
    if (segmentSet.plan().isPaper()) {
      builds[level] = segmentSet.tryBuild(level, end);
      return;
    }
    RunningBuilds runningBuilds = segmentSet.context().runningBuilds;
    SegmentBuild build = runningBuilds.isFull(level) ? null : segmentSet.tryBuild(level, end);
    builds[level] = build;
    if (build == null) {
      helping |= 1 << level;
    } else {
      helping &= ~(1 << level);
      runningBuilds.add(build, this);
    }
  }

  /**
   * Spends another stream's work on a level's build, and returns whether that is still running. One
   * that has yet to read its text cannot be helped, and is dropped: it has hardly begun.
   */
  private boolean takeHelp(int level, long units) {
    SegmentBuild build = builds[level];
    if (build == null || build.needsText()) {
      drop(level);
      return false;
    }
    workAhead(build, units);
    return build.isRunning();
  }

  /** Takes a segment that is finished before it is due, unless the layout makes it wait. */
  private boolean collectEarly(int level, List<Segment> finished) {
    SegmentBuild build = builds[level];
    Segment segment = build == null ? null : build.segment();
    if (segment == null || segmentSet.plan().isPaper()) {
      return false;
    }
    builds[level] = null;
    finished.add(segment);
    return true;
  }

  private void drop(int level) {
    SegmentBuild build = builds[level];
    if (build != null) {
      build.abandon();
    }
    builds[level] = null;
  }
}
