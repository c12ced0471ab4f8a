package dev.lookback.index.streamed;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.tree.LeafWalk;
import dev.lookback.index.tree.Locus;
import dev.lookback.index.tree.OffsetIterator;
import dev.lookback.index.tree.SuffixTree;
import org.jspecify.annotations.Nullable;

/**
 * A pattern's walk down every tree of some segments, one symbol at a time, for the occurrences in
 * {@code [from, to)}.
 */
final class Descent {
  private final IndexStats stats;
  private final Segment[] segments;
  private final long from;
  private final long to;
  private final Locus[] inside;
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

  /** Returns the most work of a whole descent and its report, if nothing has to be scanned. */
  static long maxUnits(int segments, int patternLength) {
    return segments * (2L * patternLength + 4);
  }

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
   * Returns the offset from which on the segments cannot answer for a pattern of this length: the
   * start of the paper's R. It does not move right as the pattern grows.
   */
  long restStart(long patternLength) {
    stats.spend(segments.length);
    for (int i = segments.length - 1; i >= 0; i--) {
      if (holds(segments[i], patternLength)) {
        return segments[i].end() - patternLength + 1;
      }
    }
    return from;
  }

  /**
   * Reports the occurrences that start left of {@link #restStart}, which it returns.
   *
   * @param gaps scans what lies between segments where there is no boundary tree
   */
  long report(ConcatenatedOffsets offsets, Gaps gaps) {
    long next = from;
    for (int i = 0; i < segments.length; i++) {
      Segment segment = segments[i];
      if (!holds(segment, length)) {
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

  private boolean holds(Segment segment, long patternLength) {
    return segment.end() - Math.max(from, segment.start()) >= patternLength;
  }

  /** Finds the occurrences that no tree holds. */
  interface Gaps {
    /** Finds those that lie wholly in {@code [from, to)}. */
    void scan(long from, long to);
  }
}
