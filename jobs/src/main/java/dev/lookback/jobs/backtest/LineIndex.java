package dev.lookback.jobs.backtest;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the line of a log at which a record begins, or at which its time passed a deadline. */
final class LineIndex {
  private static final int ENTRY_BYTES = 2 * Long.BYTES;

  private final Store store;
  private final long firstEntry;
  private long records;
  private long greatestTime = Long.MIN_VALUE;
  private boolean hasTimes = true;

  /**
   * One temporary file for the indexes of all logs, which are written one after the other. A
   * record's entry holds its line, and the greatest time up to it.
   */
  static final class Store implements AutoCloseable {
    private final boolean isNeeded;
    private final DataOutputStream out;
    private final RandomAccessFile in;
    private long entries;

    /**
     * If the store is not needed, it writes nothing, and a record's number is taken for its line.
     */
    Store(Path file, boolean isNeeded) throws IOException {
      this.isNeeded = isNeeded;
      out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file), 1 << 16));
      in = new RandomAccessFile(file.toFile(), "r");
    }

    /** Begins the index of the next log. */
    LineIndex next() {
      return new LineIndex(this);
    }

    @Override
    public void close() throws IOException {
      try (in) {
        out.close();
      }
    }
  }

  private LineIndex(Store store) {
    this.store = store;
    firstEntry = store.entries;
  }

  void add(long line, long time) {
    records++;
    greatestTime = Math.max(greatestTime, time);
    if (store.isNeeded) {
      try {
        store.out.writeLong(line);
        store.out.writeLong(greatestTime);
        store.entries++;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** Notes that the log has no times, so that its timestamps are only line numbers. */
  void markUntimed() {
    hasTimes = false;
  }

  boolean hasTimes() {
    return hasTimes;
  }

  long greatestTime() {
    return greatestTime;
  }

  long lineOf(long recordNumber) {
    return store.isNeeded ? read(recordNumber).getLong(0) : recordNumber;
  }

  /**
   * Returns the line of the first record whose time is after the deadline, or else the last one's.
   */
  long firstLineAfter(long deadline) {
    long low = 1;
    long high = records;
    while (low < high) {
      long middle = (low + high) / 2;
      if (read(middle).getLong(Long.BYTES) > deadline) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return lineOf(low);
  }

  private ByteBuffer read(long recordNumber) {
    try {
      byte[] entry = new byte[ENTRY_BYTES];
      store.out.flush();
      store.in.seek((firstEntry + recordNumber - 1) * ENTRY_BYTES);
      store.in.readFully(entry);
      return ByteBuffer.wrap(entry);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
