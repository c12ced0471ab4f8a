package dev.lookback.index.streamed;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.tree.LeafWalk;
import dev.lookback.index.tree.Locus;
import dev.lookback.index.tree.OffsetIterator;
import dev.lookback.index.tree.SuffixTree;
import org.jspecify.annotations.Nullable;

/**
 * Matches a pattern, one symbol at a time, in the trees and boundary trees of some segments, to
 * find its occurrences in {@code [from, to)}.
 */
final class Descent {
  private final IndexStats stats;
  private final Segment[] segments;
  private final long from;
  private final long to;

  /** For each segment, the pattern's position in the segment's own tree. */
  private final Locus[] inside;

  /** For each segment, the pattern's position in the boundary tree, or null if there is none. */
  private final @Nullable Locus[] across;

  private int length;

  Descent(IndexStats stats, Segment[] segments, long from, long to) {
    this.stats = stats;
    this.segments = segments;
    this.from = from;
    this.to = to;
    inside = new Locus[segments.length];
    across = new Locus[segments.length];
    for (int i = 0; i < segments.length; i++) {
      SuffixTree boundaryTree = segments[i].trees().boundaryTree();
      inside[i] = segments[i].trees().tree().root();
      across[i] = boundaryTree == null ? null : boundaryTree.root();
    }
    stats.spend(segments.length);
  }

  /** Returns an upper bound on the work of all steps and {@link #report}, without any scans. */
  static long maxUnits(int segments, int patternLength) {
    return segments * (2L * patternLength + 4);
  }

  /** Returns how many symbols of the pattern have been matched so far. */
  int length() {
    return length;
  }

  void step(long symbol) {
    for (int i = 0; i < segments.length; i++) {
      inside[i].step(symbol);
      Locus locus = across[i];
      if (locus != null) {
        locus.step(symbol);
      }
    }
    stats.spend(2L * segments.length);
    length++;
  }

  /**
   * Returns the start of the <em>rest</em>, which the paper calls R: the right end of the window,
   * where the segments cannot find the occurrences of a pattern of this length. A longer pattern
   * never gives a larger offset.
   */
  long restStart(long patternLength) {
    stats.spend(segments.length);
    for (int i = segments.length - 1; i >= 0; i--) {
      if (canContain(segments[i], patternLength)) {
        return segments[i].end() - patternLength + 1;
      }
    }
    return from;
  }

  /**
   * Adds the occurrences that start left of {@link #restStart} to {@code offsets}, and returns that
   * offset.
   *
   * @param gaps is asked to scan the text between segments that no boundary tree covers
   */
  long report(ConcatenatedOffsets offsets, Gaps gaps) {
    long next = from;
    for (int i = 0; i < segments.length; i++) {
      Segment segment = segments[i];
      if (!canContain(segment, length)) {
        continue;
      }
      long start = segment.start();
      Locus locus = across[i];
      SuffixTree tree = segment.trees().boundaryTree();
      if (next < start) {
        if (locus != null && tree != null && next > start - length) {
          LeafWalk walk = new LeafWalk(stats, tree, segment.boundaryStart(), true);
          offsets.add(walk.over(locus.from(), locus.to(), length, next, start));
        } else {
          gaps.scan(next, start + length - 1);
        }
      }
      offsets.add(occurrences(segment, inside[i], from));
      next = segment.end() - length + 1;
    }
    stats.spend(segments.length);
    return next;
  }

  /** Returns the occurrences under a locus of a segment's tree that start at or after an offset. */
  OffsetIterator occurrences(Segment segment, Locus locus, long notBefore) {
    return new LeafWalk(stats, segment.trees().tree(), segment.start(), false)
        .over(locus.from(), locus.to(), length, notBefore, to - length + 1);
  }

  private boolean canContain(Segment segment, long patternLength) {
    return segment.end() - Math.max(from, segment.start()) >= patternLength;
  }

  /** Scans for the occurrences that no tree contains. */
  interface Gaps {
    /** Finds the occurrences that lie wholly in {@code [from, to)}. */
    void scan(long from, long to);
  }
}
