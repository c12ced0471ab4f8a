package dev.lookback.index.segment;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the tiered layout's running scheduled builds across all indexes of one build context, to
 * limit their scratch memory. A scheduled build normally advances only when its own stream grows.
 * Without a limit, streams that pause in mid-build would fill the budget with scratch arrays.
 */
final class RunningBuilds {
  /** Once the builds of a level hold this much scratch memory, no more begin on that level. */
  static final long MAX_SCRATCH_BYTES = 32 << 20;

  private final long maxScratchBytes;
  private final List<Level> levels = new ArrayList<>();

  RunningBuilds(long maxScratchBytes) {
    this.maxScratchBytes = maxScratchBytes;
  }

  boolean isFull(int level) {
    return level < levels.size() && levels.get(level).scratchBytes >= maxScratchBytes;
  }

  void add(SegmentBuild build, ScheduledBuilds owner) {
    while (levels.size() <= build.level) {
      levels.add(new Level());
    }
    Level level = levels.get(build.level);
    level.owners.put(build, owner);
    level.scratchBytes += build.scratchBytes();
  }

  /** Does nothing for a build that was never added. */
  void remove(SegmentBuild build) {
    if (build.level != Segment.UNPLANNED && build.level < levels.size()) {
      Level level = levels.get(build.level);
      if (level.owners.remove(build) != null) {
        level.scratchBytes -= build.scratchBytes();
      }
    }
  }

  /** Returns the owner of the oldest running build on a level, or null if there is none. */
  @Nullable ScheduledBuilds oldest(int level) {
    return level >= levels.size() || levels.get(level).owners.isEmpty()
        ? null
        : levels.get(level).owners.values().iterator().next();
  }

  private static final class Level {
    /** Oldest first. */
    final Map<SegmentBuild, ScheduledBuilds> owners = new LinkedHashMap<>();

    long scratchBytes;
  }
}
