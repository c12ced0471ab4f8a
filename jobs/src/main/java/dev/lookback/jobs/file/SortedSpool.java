package dev.lookback.jobs.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.jobs.input.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.function.IOConsumer;
import org.rocksdb.CompressionType;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteOptions;

/**
 * Sorts values on disk, in a temporary RocksDB, so that they need not fit in the heap. Values with
 * equal places stay in the order in which they were added.
 */
public final class SortedSpool implements AutoCloseable {
  private final Options options;
  private final WriteOptions unlogged;
  private final RocksDB db;
  private long added;
  private boolean closed;

  /** A value's sort key. Places are compared by major, then minor, then name. */
  public record Place(long major, long minor, String name) {
    /** Creates a place without a name. */
    public Place(long major, long minor) {
      this(major, minor, "");
    }
  }

  /** Creates the folder, and an empty spool in it. */
  public SortedSpool(Path folder) throws IOException {
    Files.createDirectories(folder);
    // Load the native library here, or RocksDB would unpack it outside the scratch folder.
    NativeLibraryLoader.getInstance().loadLibrary(folder.toString());
    options =
        new Options()
            .setCreateIfMissing(true)
            .setCompressionType(CompressionType.LZ4_COMPRESSION)
            .setAllowFAllocate(false)
            .setAvoidFlushDuringShutdown(true);
    unlogged = new WriteOptions().setDisableWAL(true);
    try {
      db = RocksDB.open(options, folder.toString());
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  /** Adds a value. */
  public synchronized void add(Place place, byte[] value) {
    checkOpen();
    byte[] name = place.name().getBytes(UTF_8);
    // RocksDB compares unsigned bytes, so the sign bits are flipped.
    ByteBuffer key = ByteBuffer.allocate(3 * Long.BYTES + name.length + 1);
    key.putLong(place.major() ^ Long.MIN_VALUE).putLong(place.minor() ^ Long.MIN_VALUE);
    key.put(name).put((byte) 0).putLong(added++);
    try {
      db.put(unlogged, key.array(), value);
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  /** Returns the number of values. */
  public synchronized long size() {
    return added;
  }

  /** Visits the values in order. */
  public synchronized void forEach(IOConsumer<byte[]> action) throws IOException {
    checkOpen();
    try (RocksIterator values = db.newIterator()) {
      for (values.seekToFirst(); values.isValid(); values.next()) {
        action.accept(values.value());
      }
      values.status();
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    db.close();
    unlogged.close();
    options.close();
  }

  /**
   * Throws if the spool is closed. A task of a failed job may still call it, and using a closed
   * RocksDB would crash the process.
   */
  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the spool is closed");
    }
  }

  private static BadInputException failure(RocksDBException e) {
    return new BadInputException("cannot keep temporary files (see TMPDIR): " + e.getMessage());
  }
}
