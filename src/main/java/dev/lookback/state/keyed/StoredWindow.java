package dev.lookback.state.keyed;

import dev.lookback.event.Framing;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.IndexedStream;
import dev.lookback.index.search.Occurrences;
import dev.lookback.index.search.Report;
import dev.lookback.index.text.TextBlock;
import dev.lookback.match.ChunkTimes;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;
import org.jspecify.annotations.Nullable;

/** A window over stored text and its index, valid until the text next changes. */
final class StoredWindow implements Window {
  private final StoredText text;
  private final IndexedStream index;
  private final Framing framing;
  private final long start;
  private final long end;
  private final long lastRecord;

  /** Zero until it is asked for. */
  private long firstRecord;

  StoredWindow(
      StoredText text,
      IndexedStream index,
      Framing framing,
      long start,
      long end,
      long lastRecord) {
    this.text = text;
    this.index = index;
    this.framing = framing;
    this.start = start;
    this.end = end;
    this.lastRecord = lastRecord;
  }

  @Override
  public long start() {
    return start;
  }

  @Override
  public long end() {
    return end;
  }

  @Override
  public Framing framing() {
    return framing;
  }

  @Override
  public long firstRecord() {
    if (firstRecord == 0) {
      firstRecord = findFirstRecord();
    }
    return firstRecord;
  }

  @Override
  public long lastRecord() {
    return lastRecord;
  }

  @Override
  public RecordSpan record(long number) {
    return text.record(number);
  }

  @Override
  public RecordSpan recordAt(long offset) {
    return text.recordAt(offset);
  }

  @Override
  public ChunkTimes timesAt(long offset) {
    return text.timesAt(offset);
  }

  @Override
  public TextBlock blockAt(long offset) {
    return text.blockAt(offset);
  }

  @Override
  public Occurrences find(Needle needle, long from, long to) {
    return index.find(needle, from, to);
  }

  @Override
  public @Nullable Report report(byte[] literal) {
    return start < end && end == text.length() ? index.report(literal, start) : null;
  }

  private long findFirstRecord() {
    long high = start < end ? text.recordAt(start).number() : lastRecord + 1;
    if (framing == Framing.LINES) {
      return high;
    }
    // With raw framing, any number of empty records may lie exactly at the window's start. They
    // belong to the window, so search for the first of them.
    long low = text.firstRecord();
    while (low < high) {
      long middle = (low + high) >>> 1;
      if (text.record(middle).start() >= start) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return high;
  }
}
