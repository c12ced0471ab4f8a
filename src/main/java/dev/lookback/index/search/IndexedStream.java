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
 * An index over a stream of bytes whose text the caller stores. It is cheap to create, and reads
 * text only to build or to search. Its trees are only a cache: text without a tree is scanned, with
 * the same result.
 */
public final class IndexedStream {
  /**
   * The longest tail that {@link #indexTail} builds a tree for. That build is not spread out, and
   * at this length it takes about 50 ms.
   */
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

  /** Creates an index over an existing segment set, which the caller keeps up to date. */
  public IndexedStream(SegmentSet segmentSet, TextSource text) {
    this.segmentSet = segmentSet;
    this.text = text;
  }

  /**
   * Tells the index that the retained text is {@code [retainedFrom, streamLength)}, after it has
   * grown or its oldest bytes have expired. The call does build work in proportion to the growth.
   * Text before {@code retainedFrom} is never read again.
   */
  public void advance(long retainedFrom, long streamLength) {
    segmentSet.advance(retainedFrom, streamLength);
  }

  /**
   * Does a slice of the outstanding builds, and returns whether more can be done now. The slice may
   * exceed {@code units} by the work of copying one segment's text.
   */
  public boolean work(long units) {
    return segmentSet.hasWork() && segmentSet.work(units);
  }

  /** Returns whether {@link #work} has anything to do. */
  public boolean hasWork() {
    return segmentSet.hasWork();
  }

  /**
   * Prepares for a batch of {@code queries} delayed queries by building a tree over the tail, if
   * that costs no more than the scans it saves them. In the paper's layout with the eager policy,
   * the tree is built whatever it saves. A tail longer than {@link #MAX_TAIL} never gets one.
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
   * Visits the occurrences in {@code [from, to)} from the newest back. The visitor may stop early,
   * so only the text from the oldest scanned byte on counts toward building missing trees. With
   * {@link #find}, the whole range counts.
   */
  public void visitNewest(Needle needle, long from, long to, Occurrences.Visitor visitor) {
    RangeSearch search = new RangeSearch(segmentSet, text, tailFilter, needle, from, to);
    search.newestFirst(visitor);
    segmentSet.searched(search.scannedFrom, to);
  }

  /** Returns the heap that this object takes besides what it has leased. */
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
