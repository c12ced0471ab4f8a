package dev.lookback.bench.operator;

import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.event.Framing;
import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.cost.UnboundedBudget;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.IndexedStream;
import dev.lookback.index.search.Occurrences;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.text.TextBlock;
import dev.lookback.match.ChunkTimes;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;
import java.util.Arrays;

/**
 * A window with an eager index that slides over the lines in a byte array. It lets benchmarks run
 * queries and rules without Flink.
 */
final class ArrayWindow implements Window {
  private final TextBlock text;
  private final int[] lineStarts;
  private final int size;
  private final IndexedStream index;
  private int lines;

  ArrayWindow(byte[] stream, int size) {
    this.text = new TextBlock(stream, 0, stream.length);
    this.lineStarts = LogCorpus.lineStarts(stream);
    this.size = size;
    BuildContext context = BuildContext.of(new UnboundedBudget(), new IndexStats());
    index = new IndexedStream(SegmentPlan.of(false, size, 0), true, context, at -> text, 0, 0);
  }

  /** Takes in lines until the window ends at or after an offset. */
  void moveTo(int offset) {
    while (end() < offset) {
      lines++;
      index.advance(start(), end());
    }
  }

  @Override
  public long start() {
    return Math.max(0, end() - size);
  }

  @Override
  public long end() {
    return lineStarts[lines];
  }

  @Override
  public Framing framing() {
    return Framing.LINES;
  }

  @Override
  public long firstRecord() {
    return recordAt(start()).number();
  }

  @Override
  public long lastRecord() {
    return lines;
  }

  @Override
  public RecordSpan record(long number) {
    return new RecordSpan(number, lineStarts[(int) number - 1], lineStarts[(int) number], number);
  }

  @Override
  public RecordSpan recordAt(long offset) {
    int found = Arrays.binarySearch(lineStarts, (int) offset);
    return record(found >= 0 ? found + 1 : -found - 1);
  }

  @Override
  public ChunkTimes timesAt(long offset) {
    return new ChunkTimes(end(), firstRecord(), lastRecord());
  }

  @Override
  public TextBlock blockAt(long offset) {
    return text;
  }

  @Override
  public Occurrences find(Needle needle, long from, long to) {
    return index.find(needle, from, to);
  }
}
