package dev.lookback.index.search;

import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexPolicy;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.segment.BuildCosts;
import dev.lookback.index.segment.Hierarchy;
import dev.lookback.index.segment.Layout;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentBuild;
import dev.lookback.index.segment.Workshop;
import dev.lookback.index.text.Symbols;
import dev.lookback.index.text.TextSource;
import java.util.List;

/**
 * Suffix trees over a stream of bytes that somebody else keeps. It is cheap to create, and reads
 * text only to build or to search. All its trees are a cache: what has none is scanned, with the
 * same result.
 */
public final class StreamIndex {
  /** The longest tail that gets a tree, which is built in one go: a pause of about 50 ms. */
  private static final int MAX_TAIL = 1 << 20;

  public final Hierarchy hierarchy;
  private final TextSource text;
  private final TailFilter tailFilter = new TailFilter();

  /** Creates an index without trees over the text {@code [retainedFrom, streamLength)}. */
  public StreamIndex(
      long window,
      long delay,
      IndexLayout layout,
      IndexPolicy policy,
      Workshop workshop,
      TextSource text,
      long retainedFrom,
      long streamLength) {
    this(
        workshop.layout(layout, window, delay), policy, workshop, text, retainedFrom, streamLength);
  }

  public StreamIndex(
      Layout layout,
      IndexPolicy policy,
      Workshop workshop,
      TextSource text,
      long retainedFrom,
      long streamLength) {
    this(
        new Hierarchy(layout, policy, workshop, new Bytes(text), retainedFrom, streamLength), text);
  }

  public StreamIndex(Hierarchy hierarchy, TextSource text) {
    this.hierarchy = hierarchy;
    this.text = text;
  }

  /**
   * Follows the text, which has grown or lost its left end, and pays for builds in proportion to
   * the growth. Text below {@code retainedFrom} is never read again.
   */
  public void advance(long retainedFrom, long streamLength) {
    hierarchy.advance(retainedFrom, streamLength);
  }

  /**
   * Does a slice of the outstanding builds, and returns whether more can be done now. A slice may
   * exceed {@code units} by the copying of one segment's text.
   */
  public boolean work(long units) {
    return hierarchy.hasWork() && hierarchy.work(units);
  }

  /** Returns whether {@link #work} has anything to do. */
  public boolean hasWork() {
    return hierarchy.hasWork();
  }

  /**
   * Announces a batch of delayed queries. A short tail gets a tree if the scans that this saves the
   * batch pay for it; under the paper's layout with the eager policy, in any case.
   */
  public void indexTail(int queries) {
    long start = hierarchy.tailStart();
    long end = hierarchy.length();
    Segment[] segments = hierarchy.segments();
    long indexedUpTo = segments.length == 0 ? start : segments[segments.length - 1].end();
    long unindexed = end - Math.max(start, indexedUpTo);
    if (unindexed == 0 || end - start > MAX_TAIL) {
      return;
    }
    boolean wanted =
        queries * unindexed >= BuildCosts.SCANS_PER_BUILD * (end - start)
            || (hierarchy.layout.isPaper() && hierarchy.eager);
    SegmentBuild build = wanted ? hierarchy.tryBuild(Segment.TAIL, start, start, end) : null;
    if (build != null) {
      build.work(Long.MAX_VALUE);
      Segment tail = build.segment();
      if (tail != null) {
        hierarchy.install(List.of(tail));
      }
    }
  }

  /**
   * Finds the occurrences that lie wholly in {@code [from, to)}, which may be any range of the
   * retained text. The result is valid until the next {@link #advance}.
   */
  public Occurrences find(Needle needle, long from, long to) {
    if (from < hierarchy.retainedFrom() || to > hierarchy.length() || from > to) {
      throw new IllegalArgumentException(
          "[%d, %d) is not a range of the retained text [%d, %d)"
              .formatted(from, to, hierarchy.retainedFrom(), hierarchy.length()));
    }
    hierarchy.searched(from, to);
    return new Search(hierarchy, text, tailFilter, needle, from, to);
  }

  /**
   * Visits occurrences from the newest on. Only the text that it had to scan earns trees, whereas
   * {@link #find} expects its whole range to be searched.
   */
  public void visitNewest(Needle needle, long from, long to, Occurrences.Visitor visitor) {
    Search search = new Search(hierarchy, text, tailFilter, needle, from, to);
    search.newestFirst(visitor);
    hierarchy.searched(search.scannedFrom, to);
  }

  /** Returns the heap that this object takes beside what it has leased. */
  public long ramBytesUsed() {
    return 64 + hierarchy.ramBytesUsed();
  }

  /** Releases all leases. */
  public void close() {
    tailFilter.drop();
    hierarchy.close();
  }

  private record Bytes(TextSource source) implements Symbols {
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
