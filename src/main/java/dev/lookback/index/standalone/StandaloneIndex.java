package dev.lookback.index.standalone;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.cost.UnboundedBudget;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.IndexedStream;
import dev.lookback.index.search.Occurrences;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.streamed.PatternQuery;
import dev.lookback.index.streamed.StreamedQueries;
import dev.lookback.index.text.SymbolRing;
import dev.lookback.index.tree.OffsetIterator;
import dev.lookback.index.tree.TreeBuilder;
import java.lang.reflect.Array;

/**
 * An index that stores its own text: a {@link SegmentSet} over a {@link SymbolRing}. It implements
 * the paper's Update and Report operations for the public index classes. An array of symbols passed
 * as an {@code Object} is a {@code long[]} in an index of 64-bit symbols, and a {@code byte[]} in
 * an index of bytes.
 */
public final class StandaloneIndex {
  private final SegmentSet segmentSet;

  private final int window;
  private final long firstOffset;
  private final UnboundedBudget budget = new UnboundedBudget();
  private final SymbolRing text;
  private final StreamedQueries streamed;
  private final IndexedStream bytes;

  /**
   * Creates an index without trees, whose stream begins at the offset {@code start}.
   *
   * @param delay a result of {@link SegmentPlan#usableDelay}; the plan must have been made for the
   *     same delay
   * @param symbols the first symbols of the stream; the array's type decides whether the index is
   *     of bytes or longs
   */
  public StandaloneIndex(
      SegmentPlan plan, boolean eager, int window, long delay, long start, Object symbols) {
    int count = Array.getLength(symbols);
    if (start < 0 || start > Long.MAX_VALUE / 2) {
      throw new IllegalArgumentException("windowStart is not an offset: " + start);
    }
    if (count > window) {
      throw new IllegalArgumentException(
          "The text of %d symbols exceeds the window of %d".formatted(count, window));
    }
    // A query-time tree can be as long as the window.
    int longestTree = symbols instanceof long[] ? TreeBuilder.MAX_LONGS : TreeBuilder.MAX_BYTES;
    if (plan.isPaper() && window > longestTree) {
      throw new IllegalArgumentException(
          "window must be at most %d in the paper layout, but is %d"
              .formatted(longestTree, window));
    }
    this.window = window;
    firstOffset = start;

    text = new SymbolRing(symbols instanceof long[], window + delay, start);
    for (int done = 0; done < count; ) {
      int step = Math.min(count - done, text.roomInPage());
      text.append(symbols, done, step);
      done += step;
    }
    BuildContext context = BuildContext.of(budget, new IndexStats());
    segmentSet = new SegmentSet(plan, eager, context, text, start, text.length());
    streamed = new StreamedQueries(segmentSet, text, delay);
    bytes = new IndexedStream(segmentSet, text);
  }

  /** Returns the offset of the window's first symbol. */
  public long windowStart() {
    return Math.max(firstOffset, text.length() - window);
  }

  /** Returns the length of the stream. */
  public long windowEnd() {
    return text.length();
  }

  /** Returns how many symbols the window holds. */
  public int windowLength() {
    return (int) (windowEnd() - windowStart());
  }

  /** Copies the window into an array of {@link #windowLength} symbols. */
  public void copyWindow(Object into) {
    text.copy(windowStart(), into, 0, windowLength());
  }

  /** Appends one symbol. */
  public void append(long symbol) {
    streamed.checkNoneIsOpen();
    streamed.pass(1);
    text.append(symbol);
    advance();
  }

  /** Appends a range of an array of symbols. */
  public void append(Object symbols, int from, int count) {
    streamed.checkNoneIsOpen();
    if (count < text.roomInPage() && segmentSet.canWait(text.length() + count)) {
      // Fast path, taken by most records while no build is running: only copy the text into the
      // ring. The segment set is told of it by a later advance().
      text.append(symbols, from, count);
      return;
    }
    for (int done = 0; done < count; ) {
      int step = Math.min(count - done, text.roomInPage());
      streamed.pass(step);
      text.append(symbols, from + done, step);
      advance();
      done += step;
    }
  }

  /** Opens a streamed query. No text can be appended until it is closed. */
  public PatternQuery openQuery() {
    streamed.checkNoneIsOpen();
    advance();
    return streamed.open(windowStart());
  }

  /** Finds a whole pattern of bytes at once. The result is valid until the next append. */
  public Occurrences find(byte[] pattern) {
    Needle needle = acceptPattern(pattern);
    return bytes.find(needle, windowStart(), windowEnd());
  }

  /** Visits the occurrences of a whole pattern of bytes from the newest on. */
  public void visitNewest(byte[] pattern, Occurrences.Visitor visitor) {
    Needle needle = acceptPattern(pattern);
    bytes.visitNewest(needle, windowStart(), windowEnd(), visitor);
  }

  private Needle acceptPattern(byte[] pattern) {
    streamed.checkNoneIsOpen();
    Needle needle = new ExactNeedle(pattern);
    streamed.pass(pattern.length);
    advance();
    return needle;
  }

  /** Finds a whole pattern of 64-bit symbols at once. */
  public OffsetIterator find(long[] pattern) {
    streamed.checkNoneIsOpen();
    if (pattern.length == 0) {
      throw new IllegalArgumentException("The pattern is empty");
    }
    streamed.pass(pattern.length);
    advance();
    return streamed.find(pattern);
  }

  /** Answers every waiting query now. */
  public void flush() {
    streamed.flush();
  }

  /** Finishes the running builds, and builds the missing trees that the policy calls for. */
  public void catchUp() {
    streamed.checkNoneIsOpen();
    advance();
    segmentSet.work(Long.MAX_VALUE);
  }

  /** Returns an estimate of the heap of text, trees, scratch and waiting queries. */
  public long ramBytesUsed() {
    return text.ramBytesUsed()
        + budget.leasedBytes()
        + segmentSet.ramBytesUsed()
        + streamed.ramBytesUsed();
  }

  /** Brings the segment set up to date with any text appended since it was last advanced. */
  private void advance() {
    if (segmentSet.length() < text.length()) {
      segmentSet.context().stats().spend(text.length() - segmentSet.length());
      segmentSet.advance(windowStart(), windowEnd());
    }
  }
}
