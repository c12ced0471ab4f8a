package dev.lookback.index.streamed;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.scan.Kmp;
import dev.lookback.index.text.SymbolText;
import dev.lookback.index.tree.OffsetIterator;

/**
 * A resumable Knuth-Morris-Pratt scan for a pattern of bytes or longs. It can scan several
 * stretches of the text in turn, and collects the occurrences of all of them.
 */
final class KmpScan {
  private final IndexStats stats;
  private final SymbolText text;
  private final int patternLength;
  private final Kmp kmp;
  private final LongList found = new LongList();

  private long next;
  private long end;

  KmpScan(IndexStats stats, SymbolText text, LongList pattern) {
    this.stats = stats;
    this.text = text;
    this.patternLength = pattern.size();
    this.kmp = new Kmp(pattern::get, patternLength);
  }

  /**
   * Returns an upper bound on the work of building the automaton and scanning {@code stretch}
   * symbols.
   */
  static long maxUnits(int patternLength, long stretch) {
    return 2 * (patternLength + stretch);
  }

  /** Sets the next stretch to scan, for the occurrences that lie wholly in {@code [from, to)}. */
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
