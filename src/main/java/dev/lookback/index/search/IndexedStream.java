package dev.lookback.index.search;

import dev.lookback.index.filter.FilteredText;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.streamed.PatternQuery;
import dev.lookback.index.streamed.StreamedQueries;
import dev.lookback.index.text.SymbolText;
import dev.lookback.index.text.TextBlock;
import dev.lookback.index.text.TextSource;
import org.jspecify.annotations.Nullable;

/**
 * An index over a stream of bytes whose text the caller stores. It is cheap to create, and reads
 * text only to build or to search. Its trees are only a cache: text without a tree is scanned, with
 * the same result.
 */
public final class IndexedStream {

  /** The longest pattern for {@link #report}, which does not pause while it descends. */
  private static final int MAX_REPORTED = 16 << 10;

  private final SegmentSet segmentSet;
  private final TextSource text;
  private final @Nullable FilteredText filters;
  private final TailFilter tailFilter = new TailFilter();

  /** The paper's queries. Null until {@link #report} is first used. */
  private @Nullable StreamedQueries streamed;

  /** The stream's length, including what {@link #expect} has announced. */
  private long expectedLength;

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
    this.filters = text instanceof FilteredText filtered ? filtered : null;
    this.segmentSet = segmentSet;
    this.text = text;
  }

  /**
   * Tells the index that the retained text is {@code [retainedFrom, streamLength)}, after it has
   * grown or its oldest bytes have expired. The call does build work in proportion to the growth.
   * Text before {@code retainedFrom} is never read again.
   */
  public void advance(long retainedFrom, long streamLength) {
    expect(streamLength);
    segmentSet.advance(retainedFrom, streamLength);
  }

  /**
   * Announces that the stream is about to grow to a length, and does the new bytes' share of
   * answering the delayed {@link #report}s. Repeating the call does nothing.
   */
  public void expect(long streamLength) {
    if (streamed != null && streamLength > expectedLength) {
      streamed.pass(streamLength - expectedLength);
      expectedLength = streamLength;
    }
  }

  /**
   * Starts the paper's query for a pattern in the window from {@code windowStart} to the stream's
   * end. A short pattern joins a delayed batch, and the caller must retain its window until it is
   * answered.
   *
   * @return null unless the layout is the paper's and no tree is missing; use {@link #find} then
   */
  public @Nullable Report report(byte[] pattern, long windowStart) {
    if (!segmentSet.plan().isPaper() || pattern.length > MAX_REPORTED || !segmentSet.isComplete()) {
      return null;
    }
    if (streamed == null) {
      streamed = new StreamedQueries(segmentSet, new Bytes(text), segmentSet.plan().paperDelay());
      expectedLength = segmentSet.length();
    }
    PatternQuery query = streamed.open(windowStart);
    for (byte symbol : pattern) {
      query.feed(symbol & 0xff);
    }
    query.close();
    segmentSet.context().stats().searched(segmentSet.length() - windowStart, 0);
    return new Report(streamed, query, pattern.length);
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

  /** Does the build work that the searches since the last call have paid for. */
  public void workForSearches() {
    segmentSet.workForSearches();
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
    if (filters == null) {
      segmentSet.searched(from, to);
    } else {
      segmentSet.descended(from, to);
    }
    return new RangeSearch(segmentSet, text, filters, tailFilter, needle, from, to);
  }

  /**
   * Visits the occurrences in {@code [from, to)} from the newest back. The visitor may stop early,
   * so only the text from the oldest scanned byte on counts toward building missing trees. With
   * {@link #find}, the whole range counts.
   */
  public void visitNewest(Needle needle, long from, long to, Occurrences.Visitor visitor) {
    RangeSearch search = new RangeSearch(segmentSet, text, filters, tailFilter, needle, from, to);
    search.newestFirst(visitor);
    segmentSet.searched(search.scannedFrom, to);
  }

  /** Returns the heap that this object takes besides what it has leased. */
  public long ramBytesUsed() {
    return 64 + segmentSet.ramBytesUsed() + (streamed == null ? 0 : streamed.ramBytesUsed());
  }

  /** Releases all leases. */
  public void close() {
    tailFilter.drop();
    if (streamed != null) {
      streamed.abandon();
    }
    segmentSet.close();
  }

  private record Bytes(TextSource source) implements SymbolText {
    @Override
    public long symbolAt(long offset) {
      TextBlock block = source.blockAt(offset);
      return block.bytes()[(int) (offset - block.start())] & 0xff;
    }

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
