package dev.lookback.index.search;

import dev.lookback.bytes.Words;
import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.filter.ChunkFilter;
import dev.lookback.index.filter.FilteredText;
import dev.lookback.index.filter.GramProbe;
import dev.lookback.index.text.TextBlock;
import org.jspecify.annotations.Nullable;

/** Cuts the text that a search would scan down to the chunks that their filters do not rule out. */
final class CandidateText {
  /** What asking one filter costs, in units of work. */
  private static final int UNITS_PER_FILTER = 64;

  /** Receives a stretch to scan. */
  interface Scan {
    /**
     * Occurrences may start in {@code [start, end)}, and none of those ends after {@code limit}.
     */
    void accept(long start, long end, long limit);
  }

  /** How many bytes without a tree were passed on, and how many were ruled out. */
  record Tally(long passed, long skipped) {
    long cost() {
      return IndexStats.scanCost(passed, skipped);
    }
  }

  private final RangeSearch search;

  /**
   * Null if the stream has no filters, or once the needle has turned out to be of no use to them.
   */
  private @Nullable FilteredText filters;

  /** Made on first use, because a search that trees answer may need none. */
  private @Nullable GramProbe probe;

  CandidateText(RangeSearch search, @Nullable FilteredText filters) {
    this.search = search;
    this.filters = filters;
  }

  /** Passes on the stretches of {@code [from, until)} in which an occurrence may start. */
  Tally forEach(long from, long until, Scan scan) {
    long passed = 0;
    long skipped = 0;
    for (long start = from; start < until; ) {
      long treeEnd = search.treeEndAt(start);
      // A tree's copy of the text is at hand, while a filter may have to be read from state.
      ChunkFilter chunk = treeEnd > start ? null : usableFilterAt(start);
      long end =
          Math.min(
              until,
              chunk != null ? chunk.end() : treeEnd > start && filters != null ? treeEnd : until);
      long limit = Math.min(search.to, end + search.reach);
      boolean isCandidate = true;
      if (chunk != null && probe != null && filters != null) {
        search.stats.spendOutsideIndex(UNITS_PER_FILTER);
        if (limit <= chunk.end() || !probe.mayCross(chunk, filterAfter(chunk, filters))) {
          limit = Math.min(limit, chunk.end());
          isCandidate = probe.mayHold(chunk);
        }
      }
      if (isCandidate) {
        scan.accept(start, end, limit);
        passed += end - Math.min(end, Math.max(start, treeEnd));
      } else {
        skipped += end - start;
      }
      start = end;
    }
    return new Tally(passed, skipped);
  }

  /**
   * Text without a filter has to be read anyway, and its first bytes mostly spare reading the chunk
   * before it.
   */
  private @Nullable ChunkFilter filterAfter(ChunkFilter chunk, FilteredText text) {
    ChunkFilter next = text.filterAt(chunk.end());
    if (next != null) {
      return next;
    }
    TextBlock block = search.blockAt(chunk.end());
    int at = (int) (chunk.end() - block.start());
    return block.length() - at < Integer.BYTES
        ? null
        : ChunkFilter.ofHead(chunk.end(), Words.intAt(block.bytes(), at));
  }

  private @Nullable ChunkFilter usableFilterAt(long offset) {
    if (filters != null && probe == null) {
      probe = GramProbe.of(search.needle);
      filters = probe == null ? null : filters;
    }
    ChunkFilter chunk = filters == null ? null : filters.filterAt(offset);
    // Scanning chunk by chunk for a pattern as long as a chunk would read each of them many times.
    return chunk != null && chunk.length() > 2 * search.reach ? chunk : null;
  }
}
