package dev.lookback.index.segment;

import dev.lookback.index.tree.TreeBuilder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds the segments of one index at the times that the {@link SegmentPlan} sets. Each level has
 * at most one build running. Its work is spread evenly over the arriving symbols, at a rate that
 * finishes even the worst case by the time the segment is due. When the stream grows by many
 * symbols at once, segments that a larger one would already have replaced are never built.
 *
 * <p>In the tiered layout, a build cannot begin if the budget refuses it or its level in {@link
 * RunningBuilds} is full. Its segment is then left to {@link CatchUpBuilds}. The work meant for it
 * goes to the oldest running build on that level, whose own stream may have paused.
 */
final class ScheduledBuilds {
  private static final SegmentBuild[] UNUSED = {};

  private final SegmentSet segmentSet;

  /** For each level, the build of the next segment to come due, until the segment is installed. */
  private @Nullable SegmentBuild[] builds = UNUSED;

  /** The least stream length at which there is anything to do. */
  private long nextWorkAt;

  /**
   * One bit for each level. It is set when the level's own build could not begin, and sends the
   * level's work to the oldest running build of another stream until one such build has ended.
   */
  private int helping;

  ScheduledBuilds(SegmentSet segmentSet) {
    this.segmentSet = segmentSet;
  }

  boolean hasWorkAt(long streamLength) {
    return streamLength >= nextWorkAt;
  }

  /**
   * Does the build work for the symbols that have arrived since the stream had the length {@code
   * before}, and installs the segments that are ready.
   */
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

  /**
   * Spends up to {@code units} on the running builds ahead of their schedule, and returns the work
   * done. This lets a stream that has stopped growing finish them and free their scratch memory.
   */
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

  /**
   * Finishes a segment that has just come due and adds it to {@code finished}. If it cannot be
   * built, it is left to the catch-up builds.
   */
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

  /**
   * Does the new symbols' share of the work on a level's next segment, which ends at {@code end},
   * and lowers {@link #nextWorkAt} to when the level next needs attention.
   */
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

  /**
   * Returns whether a scheduled build may begin. One that has missed its starting time may not,
   * because it would need more work per symbol to finish when due. The catch-up builds take it.
   */
  private boolean mayBegin(int level, long end, long before) {
    boolean onTime = before <= segmentSet.plan().beginsAfter(level, end);
    return segmentSet.isEager()
        && !segmentSet.context().buildsInSpareTime()
        && onTime
        && end > segmentSet.retainedFrom();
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
   * Spends another stream's units on this stream's build of a level, and returns whether the build
   * is still running. A build that still has text to copy is dropped instead: that text cannot be
   * read during another stream's call, and little work is lost so early in a build.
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

  /**
   * Moves a level's segment to {@code finished} if it is ready before it is due, and returns
   * whether it did. The paper's layout never does so, because it uses a segment only once it is
   * due.
   */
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
