package dev.lookback.match;

import dev.lookback.event.Framing;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.Occurrences;
import dev.lookback.index.search.Report;
import dev.lookback.index.text.TextSource;
import org.jspecify.annotations.Nullable;

/** A view of one key's window at some moment: its bytes, its records and its index. */
public interface Window extends TextSource {
  /** Returns the offset of the first byte. */
  long start();

  /** Returns the offset after the last byte, which is the end of a record. */
  long end();

  /** Returns how the records were joined. */
  Framing framing();

  /**
   * Returns the number of the oldest record that has a byte in the window or begins at or after its
   * start; greater than {@link #lastRecord} if there is none.
   */
  long firstRecord();

  /** Returns the number of the newest record; 0 if the key has had none. */
  long lastRecord();

  /**
   * Returns a record of the window by number. Access is fastest near the previous record asked for.
   */
  RecordSpan record(long number);

  /** Returns the record that holds the byte at an offset of the window. */
  RecordSpan recordAt(long offset);

  /**
   * Returns the times of the chunk that holds an offset of the window, without reading its text.
   */
  ChunkTimes timesAt(long offset);

  /** Finds the occurrences that lie wholly in {@code [from, to)}, a part of the window. */
  Occurrences find(Needle needle, long from, long to);

  /** Starts the paper's query of the whole window for a literal, or returns null if it has none. */
  default @Nullable Report report(byte[] literal) {
    return null;
  }

  /** Returns whether the window holds a record. It reads no text unless the window has no byte. */
  default boolean hasRecords() {
    return start() < end() || firstRecord() <= lastRecord();
  }

  /** Returns the timestamp of the oldest record, or null if there is none. */
  default @Nullable Long startTimestamp() {
    return firstRecord() > lastRecord() ? null : record(firstRecord()).timestamp();
  }

  /** Returns the timestamp of the newest record, or null if the window has no record. */
  default @Nullable Long endTimestamp() {
    return firstRecord() > lastRecord() ? null : record(lastRecord()).timestamp();
  }
}
