package dev.lookback.index.streamed;

import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentBuild;
import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.text.SymbolText;
import org.jspecify.annotations.Nullable;

/**
 * Matches one pattern, whose symbols arrive one at a time, against the current window.
 *
 * <p>Patterns are grouped into classes by length: class s, a power of two, has the lengths in
 * {@code (s/2, s]}. For a pattern of class s, the segments find all occurrences except those in a
 * stretch of at most 3s symbols at the right end of the window. That stretch gets a {@link
 * QueryTimeTree}. The pattern's final length is unknown, so the tree for each class is built while
 * the pattern is still in the class before. Only one tree is therefore under construction at a
 * time.
 *
 * <p>Query-time trees need the paper's layout with no tree missing. Otherwise the right end of the
 * window is scanned.
 */
final class StreamedMatcher implements Descent.Gaps {
  final LongList pattern = new LongList();

  private final SegmentSet segmentSet;
  private final SymbolText text;
  private final long from;
  private final long to;
  private final boolean growsTrees;

  /**
   * The length of the longest <em>short</em> pattern, which waits for a {@link DelayedBatch}. It is
   * 0 if no pattern waits.
   */
  private final int longestShort;

  private final Descent descent;

  /** The query-time tree for the pattern's current class, if it has one. */
  private @Nullable QueryTimeTree current;

  /** The query-time tree that is being built for the next class, if there is one. */
  private @Nullable QueryTimeTree upcoming;

  private @Nullable KmpScan scan;
  private boolean longerThanWindow;

  StreamedMatcher(SegmentSet segmentSet, SymbolText text, long from, boolean growsTrees) {
    this.segmentSet = segmentSet;
    this.text = text;
    this.from = from;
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
   * Moves down the segments' trees. If the pattern turns out to be short, its batch does a descent
   * of its own and this one is wasted. So this one starts only when the pattern exceeds half of
   * {@link #longestShort}, and then catches up by taking two steps per symbol.
   */
  private void descend() {
    if (pattern.size() > longestShort / 2) {
      for (int steps = 0; steps < 2 && descent.length() < pattern.size(); steps++) {
        descent.step(pattern.get(descent.length()));
      }
    }
  }

  /**
   * Returns whether the pattern must wait for a batch, because it has too few symbols to spread the
   * build of a tree over the tail across them.
   */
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

  /** Releases the memory of the query-time trees. */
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

  /**
   * Starts the query-time tree for a class, or returns null if it gets none. A class below the
   * smallest segment size needs none, because its patterns are short and a batch answers them.
   * Neither does a class whose patterns are all longer than the window.
   */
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
