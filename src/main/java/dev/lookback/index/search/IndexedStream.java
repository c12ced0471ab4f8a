package dev.lookback.index.search;

import dev.lookback.index.scan.Needle;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.BuildCosts;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentBuild;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.text.SymbolSource;
import dev.lookback.index.text.TextSource;
import java.util.List;

/**
 * Suffix trees over a stream of bytes that somebody else keeps. It is cheap to create, and reads
 * text only to build or to search. All its trees are a cache: what has none is scanned, with the
 * same result.
 */
public final class IndexedStream {
  /** The longest tail that gets a tree, which is built in one go: a pause of about 50 ms. */
  private static final int MAX_TAIL = 1 << 20;

  private final SegmentSet segmentSet;
  private final TextSource text;
  private final TailFilter tailFilter = new TailFilter();

  /** Creates an index without trees over the text {@code [retainedFrom, streamLength)}. */
  public IndexedStream(
      SegmentPlan plan,
      boolean eager,
      BuildContext context,
      TextSource text,
      long retainedFrom,
      long streamLength) {
    this(new SegmentSet(plan, eager, context, new Bytes(text), retainedFrom, streamLength), text);
  }

  /** Searches segments that somebody else keeps up to date with the text. */
  public IndexedStream(SegmentSet segmentSet, TextSource text) {
    this.segmentSet = segmentSet;
    this.text = text;
  }

  /**
   * Follows the text, which has grown or lost its left end, and pays for builds in proportion to
   * the growth. Text below {@code retainedFrom} is never read again.
   */
  public void advance(long retainedFrom, long streamLength) {
    segmentSet.advance(retainedFrom, streamLength);
  }

  /**
   * Does a slice of the outstanding builds, and returns whether more can be done now. A slice may
   * exceed {@code units} by the copying of one segment's text.
   */
  public boolean work(long units) {
    return segmentSet.hasWork() && segmentSet.work(units);
  }

  /** Returns whether {@link #work} has anything to do. */
  public boolean hasWork() {
    return segmentSet.hasWork();
  }

  /**
   * Announces a batch of delayed queries. A short tail gets a tree if the scans that this saves the
   * batch pay for it; under the paper's layout with the eager policy, in any case.
   */
  public void indexTail(int queries) {
    long start = segmentSet.tailStart();
    long end = segmentSet.length();
    Segment[] segments = segmentSet.segments();
    long indexedUpTo = segments.length == 0 ? start : segments[segments.length - 1].end();
    long unindexed = end - Math.max(start, indexedUpTo);
    if (unindexed == 0 || end - start > MAX_TAIL) {
      return;
    }
    boolean wanted =
        queries * unindexed >= BuildCosts.SCANS_PER_BUILD * (end - start)
            || (segmentSet.plan().isPaper() && segmentSet.isEager());
    SegmentBuild build = wanted ? segmentSet.tryBuild(Segment.UNPLANNED, start, start, end) : null;
    if (build != null) {
      build.work(Long.MAX_VALUE);
      Segment tail = build.segment();
      if (tail != null) {
        segmentSet.install(List.of(tail));
      }
    }
  }

  /**
   * Finds the occurrences that lie wholly in {@code [from, to)}, which may be any range of the
   * retained text. The result is valid until the next {@link #advance}.
   */
  public Occurrences find(Needle needle, long from, long to) {
    if (from < segmentSet.retainedFrom() || to > segmentSet.length() || from > to) {
      throw new IllegalArgumentException(
          "[%d, %d) is not a range of the retained text [%d, %d)"
              .formatted(from, to, segmentSet.retainedFrom(), segmentSet.length()));
    }
    segmentSet.searched(from, to);
    return new RangeSearch(segmentSet, text, tailFilter, needle, from, to);
  }

  /**
   * Visits occurrences from the newest on. Only the text that it had to scan earns trees, whereas
   * {@link #find} expects its whole range to be searched.
   */
  public void visitNewest(Needle needle, long from, long to, Occurrences.Visitor visitor) {
    RangeSearch search = new RangeSearch(segmentSet, text, tailFilter, needle, from, to);
    search.newestFirst(visitor);
    segmentSet.searched(search.scannedFrom, to);
  }

  /** Returns the heap that this object takes beside what it has leased. */
  public long ramBytesUsed() {
    return 64 + segmentSet.ramBytesUsed();
  }

  /** Releases all leases. */
  public void close() {
    tailFilter.drop();
    segmentSet.close();
  }

  private record Bytes(TextSource source) implements SymbolSource {
    @Override
    public boolean isWide() {
      return false;
    }

    @Override
    public void copy(long offset, Object into, int at, int length) {
      source.read(offset, (byte[]) into, at, length);
    }
  }
}
