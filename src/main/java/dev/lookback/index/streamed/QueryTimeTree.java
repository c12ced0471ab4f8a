package dev.lookback.index.streamed;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentBuild;
import dev.lookback.index.tree.Locus;
import dev.lookback.index.tree.OffsetIterator;
import org.jspecify.annotations.Nullable;

/**
 * A temporary tree over the right end of the window, where the segments are shorter than the
 * pattern. It is built a little at a time while the pattern arrives. Once it is built, the symbols
 * that have already arrived are matched in it, until it has caught up with the pattern.
 */
final class QueryTimeTree {
  private final IndexStats stats;
  private final SegmentBuild build;
  private final LongList pattern;
  private final long unitsPerSymbol;
  private @Nullable Locus locus;
  private int matched;

  /**
   * Takes over a started build, and paces the work so that the tree has caught up by the time the
   * pattern has {@code readyAt} symbols.
   */
  QueryTimeTree(IndexStats stats, SegmentBuild build, LongList pattern, int readyAt) {
    this.stats = stats;
    this.build = build;
    this.pattern = pattern;
    this.unitsPerSymbol = (build.maxUnits() + readyAt) / (readyAt - pattern.size() + 1) + 1;
  }

  /** Does one pattern symbol's share of the building and matching. */
  void work() {
    long left = unitsPerSymbol - build.work(unitsPerSymbol);
    Segment segment = build.segment();
    if (segment == null) {
      return;
    }
    if (locus == null) {
      locus = segment.trees().tree().root();
    }
    for (; left > 0 && matched < pattern.size(); left--) {
      locus.step(pattern.get(matched++));
      stats.spend(1);
    }
  }

  /** Returns the occurrences of the whole pattern that start at or after {@code from}. */
  OffsetIterator occurrences(Descent descent, long from) {
    Segment segment = build.segment();
    if (segment == null || locus == null || matched < pattern.size()) {
      throw new IllegalStateException("The query-time tree has not caught up with the pattern");
    }
    return descent.occurrences(segment, locus, from);
  }

  void release() {
    build.abandon();
  }
}
