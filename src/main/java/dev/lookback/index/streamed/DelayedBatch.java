package dev.lookback.index.streamed;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentBuild;
import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.text.SymbolText;
import dev.lookback.index.tree.Locus;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Queries with short patterns that wait to be answered together, so that they can share one tree
 * over the tail.
 *
 * <p>The batch keeps the segments that existed when its first query was added. Each query has its
 * own window, and no tree sticks out of it on both sides. The kept segments can stick out only on
 * the left, so they need only range maxima. The tail's tree can stick out only on the right, so it
 * needs only range minima. Occurrences that cross from the segments into the tail are found by a
 * {@link KmpScan}.
 */
final class DelayedBatch {
  private static final int QUERY_BYTES = 80;

  private final BuildContext context;
  private final IndexStats stats;
  private final SymbolText text;
  private final Segment[] segments;
  private final long tailStart;
  private final ArrayDeque<Waiting> waiting = new ArrayDeque<>();

  private long tailEnd;
  private long queryUnits;
  private long patternBytes;
  private @Nullable SegmentBuild tail;
  private @Nullable Answering answering;

  DelayedBatch(SegmentSet segmentSet, SymbolText text) {
    this.context = segmentSet.context();
    this.stats = context.stats();
    this.text = text;
    this.segments = segmentSet.segments();
    this.tailStart = segmentSet.tailStart();
  }

  void add(PatternQuery query, LongList pattern) {
    int length = pattern.size();
    waiting.add(new Waiting(query, pattern));
    tailEnd = query.to();
    patternBytes += QUERY_BYTES + pattern.ramBytesUsed();
    long inTail = length + 1L;
    queryUnits +=
        Descent.maxUnits(segments.length, length) + inTail + KmpScan.maxUnits(length, 2L * length);
  }

  /**
   * Closes the batch to new queries and starts the build of the tail's tree. Returns an upper bound
   * on the work of answering all queries.
   */
  long seal() {
    Consumer<SegmentBuild> neverEvicted = build -> {};
    SegmentBuild build =
        new SegmentBuild(
            context, text, Segment.UNPLANNED, tailStart, tailStart, tailEnd, neverEvicted);
    if (tailStart == tailEnd || !build.tryStart()) {
      return queryUnits;
    }
    tail = build;
    return queryUnits + build.maxUnits();
  }

  /** Does about {@code units} of work, and returns whether all queries are answered. */
  boolean work(long units) {
    long before = stats.workUnits();
    if (tail != null) {
      tail.work(units);
    }
    while (!waiting.isEmpty() && stats.workUnits() - before < units) {
      if (answering == null) {
        answering = new Answering(waiting.element(), tail == null ? null : tail.segment());
      } else if (answering.step()) {
        answering = null;
        waiting.remove();
      }
    }
    if (waiting.isEmpty()) {
      releaseTail();
    }
    return waiting.isEmpty();
  }

  void releaseTail() {
    if (tail != null) {
      tail.abandon();
    }
  }

  /** Returns the heap of the patterns, and of the segments that only this batch still holds. */
  long ramBytesUsed(Segment[] current) {
    return patternBytes
        + Arrays.stream(segments)
            .filter(kept -> Arrays.stream(current).noneMatch(kept::equals))
            .mapToLong(Segment::ramBytesUsed)
            .sum();
  }

  private record Waiting(PatternQuery query, LongList pattern) {}

  /**
   * Answers one query in small steps. No step costs more than moving one symbol down all the trees.
   */
  private final class Answering {
    private final PatternQuery query;
    private final LongList pattern;
    private final Descent descent;
    private final @Nullable Segment tailSegment;
    private final @Nullable Locus inTail;
    private final ConcatenatedOffsets offsets = new ConcatenatedOffsets();
    private @Nullable KmpScan boundary;

    Answering(Waiting next, @Nullable Segment tailSegment) {
      this.query = next.query;
      this.pattern = next.pattern;
      this.descent = new Descent(stats, segments, query.from(), query.to());
      this.tailSegment = tailSegment;
      this.inTail = tailSegment == null ? null : tailSegment.trees().tree().root();
    }

    /** Returns whether the query has been answered. */
    boolean step() {
      if (descent.length() < pattern.size()) {
        long symbol = pattern.get(descent.length());
        descent.step(symbol);
        if (inTail != null) {
          inTail.step(symbol);
          stats.spend(1);
        }
      } else if (boundary == null) {
        boundary = reportFromTrees();
      } else if (boundary.work(1)) {
        offsets.add(boundary.found());
        query.answer(offsets);
        return true;
      }
      return false;
    }

    /**
     * Adds the occurrences that the trees contain to {@link #offsets}, and returns a scan, not yet
     * run, for the remaining ones.
     */
    private KmpScan reportFromTrees() {
      KmpScan scan = new KmpScan(stats, text, pattern);
      long rest =
          descent.report(
              offsets,
              (from, to) -> {
                throw new IllegalStateException("A batch has a gap at offset " + from);
              });
      long end = query.to();
      if (tailSegment != null && inTail != null) {
        offsets.add(descent.occurrences(tailSegment, inTail, query.from()));
        end = Math.min(end, tailStart + pattern.size() - 1);
      }
      scan.begin(rest, end);
      return scan;
    }
  }
}
