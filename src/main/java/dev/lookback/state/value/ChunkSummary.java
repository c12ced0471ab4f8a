package dev.lookback.state.value;

import dev.lookback.index.filter.ChunkFilter;
import dev.lookback.match.ChunkTimes;
import dev.lookback.state.codec.Codec;
import dev.lookback.state.codec.Varints;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** What a search needs to know in order to skip a sealed chunk without reading it. */
public record ChunkSummary(ChunkFilter filter, long leastTimestamp, long greatestTimestamp) {

  public static ChunkSummary of(Chunk chunk) {
    ChunkTimes times = chunk.times();
    return new ChunkSummary(ChunkFilter.of(chunk.block()), times.least(), times.greatest());
  }

  public ChunkTimes times() {
    return new ChunkTimes(filter.end(), leastTimestamp, greatestTimestamp);
  }

  public long ramBytesUsed() {
    return 96L + (long) Long.BYTES * filter.words().length;
  }

  public void write(DataOutput out) throws IOException {
    Varints.write(filter.start(), out);
    Varints.write(filter.length(), out);
    out.writeInt(filter.head());
    out.writeInt(filter.tail());
    out.writeBoolean(filter.isAscii());
    ByteBuffer words = ByteBuffer.allocate(Long.BYTES * filter.words().length);
    words.order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().put(filter.words());
    Codec.BYTES.write(words.array(), out);
    Varints.write(leastTimestamp, out);
    Varints.write(greatestTimestamp, out);
  }

  public static ChunkSummary read(DataInput in, int format) throws IOException {
    ChunkFilter filter =
        new ChunkFilter(
            Varints.read(in),
            Varints.readInt(in),
            in.readInt(),
            in.readInt(),
            in.readBoolean(),
            toWords(Codec.BYTES.read(in, format)));
    return new ChunkSummary(filter, Varints.read(in), Varints.read(in));
  }

  private static long[] toWords(byte[] bytes) {
    long[] words = new long[bytes.length / Long.BYTES];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().get(words);
    return words;
  }
}
