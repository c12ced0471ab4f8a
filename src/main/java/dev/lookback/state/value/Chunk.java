package dev.lookback.state.value;

import dev.lookback.bytes.Prefetch;
import dev.lookback.index.text.TextBlock;
import dev.lookback.match.ChunkTimes;
import dev.lookback.match.RecordSpan;
import dev.lookback.state.codec.Lz4;
import dev.lookback.state.codec.Varints;
import java.io.IOException;
import java.util.Arrays;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.jspecify.annotations.Nullable;

/**
 * A contiguous part of a key's stream, with the bounds and timestamps of every record that overlaps
 * it. It grows while it is the open chunk. Once it is sealed it never changes, and state holds it
 * as a {@link PackedChunk}.
 */
public final class Chunk {
  private static final int NEAR_RECORDS = 48;

  private final long start;
  private final long firstRecord;

  /** The offset at which the first record begins, which may be in an earlier chunk. */
  private final long firstRecordStart;

  private byte[] bytes;
  private int length;

  /** The end of each record, relative to {@code start}. The last may end in a later chunk. */
  private int[] ends;

  private long[] timestamps;
  private int records;

  /** The index of the record that {@link #recordAt} found last. */
  private int lastFound;

  /** The packed bounds, until a record is first asked for. A plain count never asks. */
  private byte @Nullable [] packedBounds;

  /** Creates an empty chunk with the given initial capacities for bytes and records. */
  public Chunk(long start, long firstRecord, long firstRecordStart, int byteRoom, int recordRoom) {
    this.start = start;
    this.firstRecord = firstRecord;
    this.firstRecordStart = firstRecordStart;
    bytes = new byte[byteRoom];
    ends = new int[recordRoom];
    timestamps = new long[recordRoom];
  }

  /** Returns the empty open chunk that follows this one, with about the same capacity. */
  public Chunk successor(TextHeader header) {
    int recordRoom = records + records / 8;
    return new Chunk(
        header.openChunkStart(),
        header.openChunkRecord(),
        header.openChunkRecordStart(),
        bytes.length,
        recordRoom);
  }

  /**
   * Adds a record, or the part of it that fits. {@code framed[from..]} are the record's bytes that
   * no earlier chunk holds, and the first {@code taken} of those are copied into this one.
   *
   * @return whether the chunk now takes more heap
   */
  public boolean add(long timestamp, byte[] framed, int from, int taken) {
    boolean grows = length + taken > bytes.length || records == ends.length;
    if (length + taken > bytes.length) {
      bytes = Arrays.copyOf(bytes, Integer.highestOneBit(2 * (length + taken) - 1));
    }
    if (records == ends.length) {
      resizeRecords(2 * records + 1);
    }
    System.arraycopy(framed, from, bytes, length, taken);
    ends[records] = length + framed.length - from;
    timestamps[records++] = timestamp;
    length += taken;
    return grows;
  }

  /** Frees the unused capacity for records, once the chunk is complete. */
  public void seal() {
    resizeRecords(records);
  }

  public long start() {
    return start;
  }

  public long end() {
    return start + length;
  }

  public long firstRecord() {
    return firstRecord;
  }

  public long lastRecord() {
    return firstRecord + records - 1;
  }

  public TextBlock block() {
    return new TextBlock(bytes, start, length);
  }

  public RecordSpan record(long number) {
    unpackBounds();
    int index = (int) (number - firstRecord);
    long recordStart = index == 0 ? firstRecordStart : start + ends[index - 1];
    return new RecordSpan(number, recordStart, start + ends[index], timestamps[index]);
  }

  /** Returns the record that holds the byte at this offset of the stream. */
  public RecordSpan recordAt(long offset) {
    unpackBounds();
    int at = (int) (offset - start);
    int high = records - 1;
    // Dense hits come in order, and a few steps forward are quicker than a binary search.
    if (lastFound > 0 && ends[lastFound - 1] > at) {
      lastFound = 0;
      Prefetch.all(ends);
      Prefetch.all(timestamps);
    }
    int low = lastFound;
    if (ends[Math.min(high, low + NEAR_RECORDS)] > at) {
      while (ends[low] <= at) {
        low++;
      }
      high = low;
    }
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (ends[middle] > at) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    lastFound = low;
    return record(firstRecord + low);
  }

  /** Returns the heap that the chunk takes, including its entry in the cache. */
  public long ramBytesUsed() {
    return ramBytesFor(bytes.length, Math.max(records, ends.length));
  }

  /** Returns {@link #ramBytesUsed} for a chunk with room for this much. */
  public static long ramBytesFor(int bytes, int records) {
    return 280 + bytes + 12L * records;
  }

  public ChunkTimes times() {
    unpackBounds();
    long least = Long.MAX_VALUE;
    long greatest = Long.MIN_VALUE;
    for (int i = 0; i < records; i++) {
      least = Math.min(least, timestamps[i]);
      greatest = Math.max(greatest, timestamps[i]);
    }
    return new ChunkTimes(end(), least, greatest);
  }

  public PackedChunk pack() throws IOException {
    DataOutputSerializer bounds = new DataOutputSerializer(4 * records + 16);
    for (int i = 0; i < records; i++) {
      Varints.write(ends[i] - (i == 0 ? 0L : ends[i - 1]), bounds);
      Varints.write(timestamps[i] - (i == 0 ? 0 : timestamps[i - 1]), bounds);
    }
    return new PackedChunk(
        start,
        firstRecord,
        firstRecordStart,
        length,
        records,
        Lz4.compress(bytes, length),
        bounds.getCopyOfBuffer());
  }

  /** Empties the chunk's text, and returns its array for another chunk to use. */
  public byte[] takeArray() {
    byte[] taken = bytes;
    bytes = new byte[0];
    length = 0;
    return taken;
  }

  /** Unpacks a chunk into an array of just its length. */
  public static Chunk unpack(PackedChunk packed, byte[] into) {
    Chunk chunk = new Chunk(packed.start(), packed.firstRecord(), packed.firstRecordStart(), 0, 0);
    chunk.bytes = into;
    chunk.length = packed.length();
    chunk.records = packed.records();
    chunk.packedBounds = packed.bounds();
    Lz4.decompress(packed.text(), chunk.bytes);
    return chunk;
  }

  private void unpackBounds() {
    if (packedBounds == null) {
      return;
    }
    Varints.Reader bounds = new Varints.Reader(packedBounds);
    packedBounds = null;
    resizeRecords(records);
    int end = 0;
    long timestamp = 0;
    for (int i = 0; i < records; i++) {
      end += Math.toIntExact(bounds.next());
      timestamp += bounds.next();
      ends[i] = end;
      timestamps[i] = timestamp;
    }
  }

  private void resizeRecords(int room) {
    ends = Arrays.copyOf(ends, room);
    timestamps = Arrays.copyOf(timestamps, room);
  }
}
