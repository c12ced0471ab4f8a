package dev.lookback.index.streamed;

import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentBuild;
import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.text.SymbolRing;
import org.jspecify.annotations.Nullable;

/**
 * The matching of one pattern whose symbols arrive one at a time, against the window as it stands.
 *
 * <p>Patterns fall into classes by length: class s, a power of two, has those in {@code (s/2, s]}.
 * For them the segments leave at most 3s symbols at the right end of the window, which get a {@link
 * QueryTimeTree}. The tree for a class is grown while the pattern passes through the class before,
 * so one is under construction at a time. Without the paper's structure, those symbols are scanned.
 */
final class StreamedMatcher implements Descent.Gaps {
  final LongList pattern = new LongList();

  private final SegmentSet segmentSet;
  private final SymbolRing text;
  private final long from;
  private final long to;
  private final boolean growsTrees;
  private final int longestShort;
  private final Descent descent;

  private @Nullable QueryTimeTree current;
  private @Nullable QueryTimeTree upcoming;
  private @Nullable KmpScan scan;
  private boolean longerThanWindow;

  StreamedMatcher(SegmentSet segmentSet, SymbolRing text, boolean growsTrees) {
    this.segmentSet = segmentSet;
    this.text = text;
    this.from = segmentSet.retainedFrom();
    this.to = segmentSet.length();
    this.growsTrees = growsTrees;
    this.longestShort = growsTrees ? segmentSet.plan().size(0) / 2 : 0;
    this.descent = new Descent(segmentSet.context().stats(), segmentSet.segments(), from, to);
  }

  void feed(long symbol) {
    int before = pattern.size();
    if (before == to - from) {
      longerThanWindow = true;
      return;
    }
    pattern.add(symbol);
    descend();
    if (growsTrees && Integer.bitCount(before) <= 1) {
      release(current);
      current = upcoming;
      upcoming = grow(Math.max(2, 4L * before));
    }
    if (current != null) {
      current.work();
    }
    if (upcoming != null) {
      upcoming.work();
    }
  }

  /**
   * A batch descends for a short pattern by itself. So the descent waits until the pattern is half
   * way to being long, and then catches up at two steps a symbol.
   */
  private void descend() {
    if (pattern.size() > longestShort / 2) {
      for (int steps = 0; steps < 2 && descent.length() < pattern.size(); steps++) {
        descent.step(pattern.get(descent.length()));
      }
    }
  }

  /** Returns whether the pattern is too short to pay for a tree over the tail by itself. */
  boolean isShort() {
    return !longerThanWindow && pattern.size() <= longestShort;
  }

  /** Ends a pattern that is not short, and returns its occurrences. */
  ConcatenatedOffsets finish() {
    ConcatenatedOffsets offsets = new ConcatenatedOffsets();
    if (!longerThanWindow) {
      long rest = descent.report(offsets, this);
      if (current == null) {
        scan(rest, to);
      } else {
        offsets.add(current.occurrences(descent, rest));
      }
      if (scan != null) {
        offsets.add(scan.found());
      }
    }
    release();
    return offsets;
  }

  /** Gives up the query-time trees. */
  void release() {
    release(current);
    release(upcoming);
  }

  private static void release(@Nullable QueryTimeTree tree) {
    if (tree != null) {
      tree.release();
    }
  }

  @Override
  public void scan(long start, long end) {
    if (end - start >= pattern.size()) {
      if (scan == null) {
        scan = new KmpScan(segmentSet.context().stats(), text, pattern);
      }
      scan.begin(start, end);
      scan.work(Long.MAX_VALUE);
    }
  }

  /** Classes below the smallest segment are short patterns, which a batch answers. */
  private @Nullable QueryTimeTree grow(long lengthClass) {
    if (lengthClass < segmentSet.plan().size(0) || lengthClass / 2 >= to - from) {
      return null;
    }
    long start = descent.restStart(lengthClass);
    SegmentBuild build = segmentSet.tryBuild(Segment.UNPLANNED, start, start, to);
    return build == null
        ? null
        : new QueryTimeTree(segmentSet.context().stats(), build, pattern, (int) (lengthClass / 2));
  }
}
