package dev.lookback.state.value;

import dev.lookback.state.codec.Codec;
import dev.lookback.state.codec.Lz4;
import dev.lookback.state.codec.Varints;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.apache.flink.core.memory.DataOutputSerializer;

/**
 * A sealed {@link Chunk} in the compact form that state holds. The arrays must not be changed.
 *
 * @param length the bytes of text
 * @param text the text as an LZ4 block
 * @param bounds for each record, how much its end and its timestamp exceed the previous record's,
 *     as varints
 */
public record PackedChunk(
    long start,
    long firstRecord,
    long firstRecordStart,
    int length,
    int records,
    byte[] text,
    byte[] bounds) {

  /** Returns the heap that the chunk takes, including its entry in the cache. */
  public long ramBytesUsed() {
    return 260L + text.length + bounds.length;
  }

  public void write(DataOutput out) throws IOException {
    Varints.write(start, out);
    Varints.write(firstRecord, out);
    Varints.write(firstRecordStart, out);
    Varints.write(length, out);
    Varints.write(records, out);
    Codec.BYTES.write(text, out);
    Codec.BYTES.write(bounds, out);
  }

  /**
   * Reads a chunk of any format. Format 1 holds the text as it is, and the bounds without a length.
   */
  public static PackedChunk read(DataInput in, int format) throws IOException {
    long start = Varints.read(in);
    long firstRecord = Varints.read(in);
    long firstRecordStart = Varints.read(in);
    int length = Varints.readInt(in);
    int records = Varints.readInt(in);
    if (format >= 2) {
      return new PackedChunk(
          start,
          firstRecord,
          firstRecordStart,
          length,
          records,
          Codec.BYTES.read(in, format),
          Codec.BYTES.read(in, format));
    }
    byte[] text = new byte[length];
    in.readFully(text);
    DataOutputSerializer bounds = new DataOutputSerializer(256);
    for (int i = 0; i < 2 * records; i++) {
      Varints.write(Varints.read(in), bounds);
    }
    return new PackedChunk(
        start,
        firstRecord,
        firstRecordStart,
        length,
        records,
        Lz4.compress(text, length),
        bounds.getCopyOfBuffer());
  }
}
