package dev.lookback.state.value;

import dev.lookback.state.codec.Varints;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Where a key's sealed chunks and its open chunk, the one being filled, lie in its stream. The
 * header changes when a chunk is sealed, not with every record.
 *
 * @param chunkBytes the most bytes, and the most records, in a chunk; fixed for the life of the key
 * @param firstChunk the number of the oldest chunk
 * @param firstOffset the offset of the oldest byte that is kept
 * @param openChunk the number of the open chunk
 * @param openChunkStart the offset at which the open chunk begins
 * @param openChunkRecord the number of the open chunk's first record
 * @param openChunkRecordStart where that record begins, which may be before the open chunk
 * @param newestTimestamp the greatest timestamp of the records before the open chunk
 */
public record TextHeader(
    int chunkBytes,
    long firstChunk,
    long firstOffset,
    long openChunk,
    long openChunkStart,
    long openChunkRecord,
    long openChunkRecordStart,
    long newestTimestamp) {

  /** Returns the header of a stream that keeps nothing before {@code offset}. */
  public static TextHeader startingAt(
      int chunkBytes, long offset, long record, long recordStart, long newestTimestamp) {
    return new TextHeader(chunkBytes, 0, offset, 0, offset, record, recordStart, newestTimestamp);
  }

  /**
   * Returns whether every sealed chunk has exactly {@code chunkBytes} bytes, so that their bounds
   * can be computed without reading them. A chunk is shorter if it reached the limit on records
   * first.
   */
  public boolean allChunksFull() {
    return openChunkStart - firstOffset == (openChunk - firstChunk) * chunkBytes;
  }

  public void write(DataOutput out) throws IOException {
    Varints.write(chunkBytes, out);
    Varints.write(firstChunk, out);
    Varints.write(firstOffset, out);
    Varints.write(openChunk, out);
    Varints.write(openChunkStart, out);
    Varints.write(openChunkRecord, out);
    Varints.write(openChunkRecordStart, out);
    Varints.write(newestTimestamp, out);
  }

  public static TextHeader read(DataInput in) throws IOException {
    return new TextHeader(
        Varints.readInt(in),
        Varints.read(in),
        Varints.read(in),
        Varints.read(in),
        Varints.read(in),
        Varints.read(in),
        Varints.read(in),
        Varints.read(in));
  }
}
