package dev.lookback.index.segment;

import dev.lookback.index.text.SymbolSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The indexed segments of one stream of bytes or longs. Segments never overlap, and searches scan
 * whatever text they leave uncovered.
 *
 * <p>Trees come from two places. {@link ScheduledBuilds} builds each segment at the time that the
 * plan sets. {@link CatchUpBuilds} builds the segments that are missing: after a restore, after the
 * budget has refused or evicted one, and all of them under the adaptive policy or when building in
 * spare time.
 */
public final class SegmentSet implements SymbolSource {
  private static final Segment[] NONE = {};

  private final SegmentPlan plan;
  private final BuildContext context;
  private final boolean eager;

  private final SymbolSource text;
  private final ScheduledBuilds scheduledBuilds = new ScheduledBuilds(this);
  private final CatchUpBuilds catchUpBuilds = new CatchUpBuilds(this);

  private Segment[] segments = NONE;
  private long segmentSymbols;
  private long unindexed;
  private long retainedFrom;
  private long length;

  /**
   * The end of the text that had trees before, or may have had. A segment that ends at or before
   * this offset counts as rebuilt in the stats.
   */
  private long rebuildsUpTo;

  /** The extra cost of searches, in scanned bytes, for which no build work has been done yet. */
  private long unspentSearchCost;

  private boolean closed;

  /** Creates a set with no segments yet, over the text {@code [retainedFrom, length)}. */
  public SegmentSet(
      SegmentPlan plan,
      boolean eager,
      BuildContext context,
      SymbolSource text,
      long retainedFrom,
      long length) {
    this.plan = plan;
    this.eager = eager;
    this.context = context;
    this.text = text;
    moveTo(retainedFrom, length);
    rebuildsUpTo = length;
    context.indexOpened();
    recount();
  }

  public SegmentPlan plan() {
    return plan;
  }

  public BuildContext context() {
    return context;
  }

  /** Returns whether trees are built before any search has asked for them. */
  public boolean isEager() {
    return eager;
  }

  /**
   * Returns the segments from left to right. The array is never modified, only replaced, so a
   * caller may keep it as a snapshot.
   */
  public Segment[] segments() {
    return segments;
  }

  /** Returns the offset of the oldest symbol that can still be read. Earlier text has expired. */
  public long retainedFrom() {
    return retainedFrom;
  }

  /** Returns the length of the stream as of the last {@link #advance}. */
  public long length() {
    return length;
  }

  /**
   * Moves the retained text to {@code [newRetainedFrom, newLength)}, drops expired segments, and
   * does an amount of build work in proportion to the number of new symbols.
   */
  public void advance(long newRetainedFrom, long newLength) {
    long before = length;
    boolean truncated = newRetainedFrom - retainedFrom > newLength - before;
    moveTo(newRetainedFrom, newLength);
    if (truncated || scheduledBuilds.hasWorkAt(newLength)) {
      scheduledBuilds.advance(before);
    }
    if (segments.length > 0 && segments[0].end() <= retainedFrom) {
      install(List.of());
    }
    if (truncated) {
      catchUpBuilds.review();
    }
    if (!context.buildsInSpareTime() && catchUpBuilds.mayHaveWork()) {
      catchUpBuilds.work(BuildCosts.sliceForGrowth(newLength - before));
    }
    recount();
  }

  /**
   * Returns whether the caller may put off the {@link #advance} to {@code newLength}, because it
   * would have no build work to do. This is never so in the paper's layout.
   */
  public boolean canWait(long newLength) {
    return !plan.isPaper() && !scheduledBuilds.hasWorkAt(newLength) && !catchUpBuilds.mayHaveWork();
  }

  /**
   * Records a search of {@code [from, to)}. Its cost counts toward building the trees that are
   * missing in that range, and the call does a slice of any catch-up work that is waiting.
   */
  public void searched(long from, long to) {
    unspentSearchCost += catchUpBuilds.charge(from, to, 1, true);
    spendSearchCost();
  }

  /**
   * Records that a search looks in the trees of {@code [from, to)}, which merging would make fewer.
   */
  public void descended(long from, long to) {
    unspentSearchCost += catchUpBuilds.charge(from, to, 0, true);
  }

  /** Records what a search of {@code [from, to)}, which has no tree, has cost in scanned bytes. */
  public void scanned(long from, long to, long cost) {
    unspentSearchCost += catchUpBuilds.charge(from, to, (double) cost / (to - from), false);
  }

  /** Does the catch-up work that the searches since the last call have paid for. */
  public void workForSearches() {
    if (unspentSearchCost > 0) {
      spendSearchCost();
    }
  }

  private void spendSearchCost() {
    long cost = unspentSearchCost;
    unspentSearchCost = 0;
    if (catchUpBuilds.mayHaveWork()) {
      catchUpBuilds.work(BuildCosts.sliceForSearch(cost, context.buildsInSpareTime()));
    }
  }

  /** Does about {@code units} of the outstanding work, and returns whether more can be done. */
  public boolean work(long units) {
    catchUpBuilds.work(units - scheduledBuilds.workAhead(units));
    return hasWork();
  }

  /** Returns whether {@link #work} has anything to do. */
  public boolean hasWork() {
    return !closed && (scheduledBuilds.isBuilding() || catchUpBuilds.hasWork());
  }

  /** Returns whether every segment of the plan has its trees. */
  public boolean isComplete() {
    return catchUpBuilds.isEmpty();
  }

  /** Returns where the tail starts: after the last segment that is due or was finished early. */
  public long tailStart() {
    long planned = Math.max(retainedFrom, plan.dueEnd(0, length));
    return segments.length == 0 ? planned : Math.max(planned, segments[segments.length - 1].end());
  }

  /** Starts the build of a segment of the plan, or returns null if the budget has no room. */
  @Nullable SegmentBuild tryBuild(int level, long end) {
    long start = end - plan.size(level);
    return tryBuild(level, plan.isPaper() ? start - plan.size(level) : start, start, end);
  }

  /**
   * Starts the build of the segment {@code [start, end)}, leaving out text that has expired.
   * Returns null if the budget has no room.
   *
   * @param textStart where the boundary tree starts; {@code start} if there is to be none
   */
  public @Nullable SegmentBuild tryBuild(int level, long textStart, long start, long end) {
    SegmentBuild build =
        new SegmentBuild(
            context,
            this,
            level,
            Math.max(textStart, retainedFrom),
            Math.max(start, retainedFrom),
            end,
            this::evicted);
    return build.tryStart() ? build : null;
  }

  /**
   * Adds new segments, given from left to right. Old segments that they overlap, and those that
   * have expired, are dropped.
   */
  public void install(List<Segment> fresh) {
    List<Segment> merged = new ArrayList<>(segments.length + fresh.size());
    int next = 0;
    for (Segment old : segments) {
      while (next < fresh.size() && fresh.get(next).end() <= old.start()) {
        merged.add(fresh.get(next++));
      }
      boolean replaced = next < fresh.size() && fresh.get(next).start() < old.end();
      if (replaced || old.end() <= retainedFrom) {
        old.lease().release();
      } else {
        merged.add(old);
      }
    }
    merged.addAll(fresh.subList(next, fresh.size()));
    for (Segment segment : fresh) {
      if (segment.end() <= rebuildsUpTo) {
        context.stats().treeRebuilt();
      }
    }
    context.stats().spend(segments.length + fresh.size());
    setSegments(merged.toArray(NONE));
  }

  /** Notes that a segment has come due without a scheduled build to supply it. */
  void cameDueUnbuilt() {
    catchUpBuilds.fellBehind();
  }

  public long ramBytesUsed() {
    return 320 + 8L * (segments.length + plan.levels()) + catchUpBuilds.ramBytesUsed();
  }

  /** Abandons all builds and releases all segments. Closing a second time does nothing. */
  public void close() {
    if (!closed) {
      scheduledBuilds.abandon();
      catchUpBuilds.abandon();
      for (Segment segment : segments) {
        segment.lease().release();
      }
      retainedFrom = length;
      setSegments(NONE);
      closed = true;
      context.indexClosed();
    }
  }

  @Override
  public boolean isWide() {
    return text.isWide();
  }

  /**
   * Copies text for a build. Symbols that have expired since the build began are skipped, and their
   * places in {@code into} are left as they are.
   */
  @Override
  public void copy(long offset, Object into, int at, int count) {
    int expired = (int) Math.max(0, Math.min(count, retainedFrom - offset));
    if (expired < count) {
      text.copy(offset + expired, into, at + expired, count - expired);
    }
  }

  private void moveTo(long newRetainedFrom, long newLength) {
    if (closed) {
      throw new IllegalStateException("The index is closed");
    }
    if (newRetainedFrom < retainedFrom || newLength < length || newRetainedFrom > newLength) {
      throw new IllegalArgumentException(
          "The text cannot move from [%d, %d) to [%d, %d)"
              .formatted(retainedFrom, length, newRetainedFrom, newLength));
    }
    retainedFrom = newRetainedFrom;
    length = newLength;
  }

  private void evicted(SegmentBuild build) {
    Segment lost = build.segment();
    rebuildsUpTo = Math.max(rebuildsUpTo, build.end);
    catchUpBuilds.evicted(build);
    setSegments(Arrays.stream(segments).filter(kept -> !kept.equals(lost)).toArray(Segment[]::new));
  }

  private void setSegments(Segment[] changed) {
    segments = changed;
    segmentSymbols = 0;
    for (Segment segment : changed) {
      segmentSymbols += segment.length();
    }
    context.stats().spend(changed.length);
    catchUpBuilds.segmentsChanged();
    recount();
  }

  private void recount() {
    long overhang = segments.length == 0 ? 0 : Math.max(0, retainedFrom - segments[0].start());
    long now = length - retainedFrom - (segmentSymbols - overhang);
    context.stats().changeUnindexedBytes(now - unindexed);
    unindexed = now;
  }
}
