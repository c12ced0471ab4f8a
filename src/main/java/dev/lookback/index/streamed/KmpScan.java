package dev.lookback.index.streamed;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.scan.Kmp;
import dev.lookback.index.text.SymbolRing;
import dev.lookback.index.tree.OffsetIterator;

/** A resumable scan of stretches of the text for a pattern of either symbol type. */
final class KmpScan {
  private final IndexStats stats;
  private final SymbolRing text;
  private final int patternLength;
  private final Kmp kmp;
  private final LongList found = new LongList();

  private long next;
  private long end;

  KmpScan(IndexStats stats, SymbolRing text, LongList pattern) {
    this.stats = stats;
    this.text = text;
    this.patternLength = pattern.size();
    this.kmp = new Kmp(pattern::get, patternLength);
  }

  /** Returns the most work that the automaton and one stretch of this length can take. */
  static long maxUnits(int patternLength, long stretch) {
    return 2 * (patternLength + stretch);
  }

  /** Turns to the occurrences that lie wholly in {@code [from, to)}. */
  void begin(long from, long to) {
    next = from;
    end = to - from < patternLength ? from : to;
    kmp.restart();
  }

  /** Makes at most {@code units} comparisons, and returns whether the stretch is done. */
  boolean work(long units) {
    long spent = 0;
    for (; spent < units && next < end; spent++) {
      if (!kmp.isPrepared()) {
        kmp.prepare();
      } else if (kmp.offer(text.symbolAt(next))) {
        next++;
        if (kmp.isMatch()) {
          found.add(next - patternLength);
        }
      }
    }
    stats.spend(spent);
    return next == end;
  }

  /** Returns the occurrences in all stretches. */
  OffsetIterator found() {
    return found.asOffsets(stats);
  }
}
