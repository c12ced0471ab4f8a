package dev.lookback.index.standalone;

import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexSettings;
import dev.lookback.index.cost.UnboundedBudget;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.IndexedStream;
import dev.lookback.index.search.Occurrences;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.streamed.DelayBuffer;
import dev.lookback.index.streamed.PatternQuery;
import dev.lookback.index.streamed.StreamedMatcher;
import dev.lookback.index.text.SymbolRing;
import dev.lookback.index.tree.OffsetIterator;
import dev.lookback.index.tree.TreeBuilder;
import java.lang.reflect.Array;
import java.util.function.UnaryOperator;

/**
 * A hierarchy together with its own text, of either symbol type: the paper's Update and Report.
 * Arrays of symbols are {@code long[]} if the engine is wide, and else {@code byte[]}.
 */
public final class StandaloneIndex {
  public final SegmentSet segmentSet;

  private final int window;
  private final long firstOffset;
  private final UnboundedBudget budget = new UnboundedBudget();
  private final SymbolRing text;
  private final DelayBuffer delayed;
  private final IndexedStream bytes;

  private boolean patternArriving;

  /** Creates an engine whose stream begins at {@code start} with {@code symbols}, without trees. */
  public StandaloneIndex(IndexSettings settings, long start, Object symbols) {
    this(settings, start, symbols, UnaryOperator.identity());
  }

  /** Creates an engine with a variant of the layout that the settings ask for. */
  public StandaloneIndex(
      IndexSettings settings, long start, Object symbols, UnaryOperator<SegmentPlan> variant) {
    int count = Array.getLength(symbols);
    if (start < 0 || start > Long.MAX_VALUE / 2) {
      throw new IllegalArgumentException("windowStart is not an offset: " + start);
    }
    if (count > settings.window()) {
      throw new IllegalArgumentException(
          "The text of %d symbols exceeds the window of %d".formatted(count, settings.window()));
    }
    // A query-time tree can be as long as the window.
    int longestTree = symbols instanceof long[] ? TreeBuilder.MAX_LONGS : TreeBuilder.MAX_BYTES;
    if (settings.layout() == IndexLayout.PAPER && settings.window() > longestTree) {
      throw new IllegalArgumentException(
          "window must be at most %d in the paper layout, but is %d"
              .formatted(longestTree, settings.window()));
    }
    window = settings.window();
    firstOffset = start;
    // Answering early is always allowed, and half the window keeps a batch's tail inside it.
    long delay = Long.highestOneBit(Math.min(settings.delay(), window / 2));
    text = new SymbolRing(symbols instanceof long[], window + delay, start);
    for (int done = 0; done < count; ) {
      int step = Math.min(count - done, text.roomInPage());
      text.append(symbols, done, step);
      done += step;
    }
    SegmentPlan plan = variant.apply(SegmentPlan.of(settings.layout(), window, delay));
    segmentSet =
        new SegmentSet(
            plan, settings.policy(), new BuildContext(budget), text, start, text.length());
    delayed = new DelayBuffer(segmentSet, text, delay);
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
    checkNoPatternArriving();
    delayed.pass(1);
    text.append(symbol);
    advance();
  }

  /** Appends a range of an array of symbols. */
  public void append(Object symbols, int from, int count) {
    checkNoPatternArriving();
    if (count < text.roomInPage() && segmentSet.canWait(text.length() + count)) {
      // Most records of an index that is not building: they cost no more than in a ring buffer.
      text.append(symbols, from, count);
      return;
    }
    for (int done = 0; done < count; ) {
      int step = Math.min(count - done, text.roomInPage());
      delayed.pass(step);
      text.append(symbols, from + done, step);
      advance();
      done += step;
    }
  }

  /** Begins a streamed pattern, which interrupts the text until it is closed. */
  public PatternQuery openQuery() {
    checkNoPatternArriving();
    advance();
    segmentSet.searched(windowStart(), windowEnd());
    patternArriving = true;
    boolean paperStructureStands = segmentSet.plan.isPaper() && segmentSet.isComplete();
    return new PatternQuery(this, new StreamedMatcher(segmentSet, text, paperStructureStands));
  }

  /** Finds a whole pattern of bytes at once. The result is valid until the next append. */
  public Occurrences find(byte[] pattern) {
    Needle needle = arrive(pattern);
    return bytes.find(needle, windowStart(), windowEnd());
  }

  /** Visits the occurrences of a whole pattern of bytes from the newest on. */
  public void visitNewest(byte[] pattern, Occurrences.Visitor visitor) {
    Needle needle = arrive(pattern);
    bytes.visitNewest(needle, windowStart(), windowEnd(), visitor);
  }

  private Needle arrive(byte[] pattern) {
    checkNoPatternArriving();
    Needle needle = new ExactNeedle(pattern);
    delayed.pass(pattern.length);
    advance();
    return needle;
  }

  /** Finds a whole pattern of 64-bit symbols at once. */
  public OffsetIterator find(long[] pattern) {
    checkNoPatternArriving();
    if (pattern.length == 0) {
      throw new IllegalArgumentException("The pattern is empty");
    }
    delayed.pass(pattern.length);
    advance();
    segmentSet.searched(windowStart(), windowEnd());
    StreamedMatcher matcher = new StreamedMatcher(segmentSet, text, false);
    for (long symbol : pattern) {
      matcher.feed(symbol);
    }
    return matcher.finish();
  }

  /** Answers every waiting query now. */
  public void flush() {
    delayed.flush();
  }

  /** Finishes every build that is under way or wanted. */
  public void catchUp() {
    checkNoPatternArriving();
    advance();
    segmentSet.work(Long.MAX_VALUE);
  }

  /** Returns the work done so far, as {@link BuildContext#workUnits} counts it. */
  public long workUnits() {
    return segmentSet.context.workUnits();
  }

  /** Returns an estimate of the heap of text, trees, scratch and waiting queries. */
  public long ramBytesUsed() {
    return text.ramBytesUsed()
        + budget.leasedBytes()
        + segmentSet.ramBytesUsed()
        + delayed.ramBytesUsed();
  }

  public void patternSymbolArrived() {
    delayed.pass(1);
    segmentSet.context.spend(1);
  }

  public void patternEnded(PatternQuery query, StreamedMatcher matcher) {
    patternArriving = false;
    if (query.isEmpty()) {
      return;
    }
    if (matcher.isShort()) {
      matcher.release();
      delayed.add(query, matcher.pattern);
    } else {
      query.answer(matcher.finish());
    }
  }

  /** Tells the hierarchy of the text that it has not heard of. */
  private void advance() {
    if (segmentSet.length() < text.length()) {
      segmentSet.context.spend(text.length() - segmentSet.length());
      segmentSet.advance(windowStart(), windowEnd());
    }
  }

  private void checkNoPatternArriving() {
    if (patternArriving) {
      throw new IllegalStateException("A streamed query is open: close it first");
    }
  }
}
