package dev.lookback.index.search;

import dev.lookback.index.scan.Needle;
import dev.lookback.index.text.TextBlock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A region whose occurrences are found by scanning. It is kept short enough that all of them can be
 * held in memory.
 */
final class ScannedRegion implements Region, Needle.Sink {
  private static final int STRETCH_BYTES = 128 << 10;

  /**
   * A region with at most this many occurrences keeps them after a scan, so that a visit that
   * follows a count need not scan again.
   */
  private static final int REMEMBERED_OCCURRENCES = 64;

  private static final int UNITS_PER_FOUND = 8;

  private final RangeSearch search;
  private final long from;
  private final long until;
  private final long countedUpTo;

  private boolean scanned;
  private long found;
  private long count;
  private @Nullable OccurrenceBuffer occurrences;
  private long maxKept;
  private long blockStart;
  private long acceptUntil;

  private ScannedRegion(RangeSearch search, long from, long until, long countedUpTo) {
    this.search = search;
    this.from = from;
    this.until = until;
    this.countedUpTo = countedUpTo;
  }

  /**
   * Adds as many regions as it takes to cover the occurrences that start in {@code [from, until)}.
   *
   * @param countedUpTo occurrences that end at or before this offset are visited but not counted,
   *     because a tree counts them
   */
  static void cover(
      RangeSearch search, long from, long until, long countedUpTo, List<Region> regions) {
    long stretch = Math.max(STRETCH_BYTES, search.reach);
    for (long start = from; start < until; start += stretch) {
      regions.add(new ScannedRegion(search, start, Math.min(until, start + stretch), countedUpTo));
    }
  }

  @Override
  public long count() {
    if (!scanned) {
      scan(REMEMBERED_OCCURRENCES);
      forgetIfMany();
    }
    return count;
  }

  @Override
  public long estimateCost() {
    return search.candidates.forEach(from, until, (start, end, limit) -> {}).cost();
  }

  @Override
  public List<Region> pieces() {
    return List.of(this);
  }

  @Override
  public OccurrenceBuffer list() {
    if (!scanned || found > REMEMBERED_OCCURRENCES) {
      scan(Long.MAX_VALUE);
    }
    OccurrenceBuffer all = occurrences;
    forgetIfMany();
    return all == null ? OccurrenceBuffer.EMPTY : all;
  }

  @Override
  public boolean visit(boolean newestFirst, Occurrences.Visitor visitor) {
    return list().visit(newestFirst, visitor);
  }

  private void forgetIfMany() {
    if (found > REMEMBERED_OCCURRENCES) {
      occurrences = null;
    }
  }

  /** Scans what the filters do not rule out, keeping at most {@code toKeep} occurrences. */
  private void scan(long toKeep) {
    maxKept = toKeep;
    occurrences = null;
    found = 0;
    count = 0;
    CandidateText.Tally tally = search.candidates.forEach(from, until, this::scan);
    search.stats.spendOutsideIndex(UNITS_PER_FOUND * found);
    if (!scanned) {
      search.scanned(from, until, tally);
    }
    scanned = true;
  }

  /**
   * Finds the occurrences that start in {@code [start, end)} and end by {@code limit}. Text blocks
   * are scanned in place. Only the few bytes around the boundary between two blocks are copied, to
   * find the occurrences that cross it.
   */
  private void scan(long start, long end, long limit) {
    long reach = search.reach;
    for (long next = start; next < end; next = acceptUntil) {
      TextBlock block = search.blockAt(next);
      if (block.end() < limit && block.end() - next <= 2 * reach) {
        block = search.joined(next, (int) Math.min(limit - next, 3 * reach + 1));
      }
      long stop = Math.min(limit, block.end());
      blockStart = block.start();
      acceptUntil = stop == limit ? end : stop - reach;
      search.needle.scan(block.bytes(), (int) (next - blockStart), (int) (stop - blockStart), this);
      search.stats.spend(stop - next);
    }
  }

  @Override
  public void accept(int index, int length) {
    long offset = blockStart + index;
    if (offset >= acceptUntil) {
      return;
    }
    if (offset + length > countedUpTo) {
      count++;
    }
    if (++found <= maxKept) {
      if (occurrences == null) {
        occurrences = new OccurrenceBuffer(from);
      }
      occurrences.add(offset, length);
    }
  }
}
