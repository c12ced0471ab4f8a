package dev.lookback.state.codec;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** Variable-length signed integers: zigzag encoding, then seven bits per byte, lowest first. */
public final class Varints {
  private Varints() {}

  public static void write(long value, DataOutput out) throws IOException {
    long rest = (value << 1) ^ (value >> 63);
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      out.writeByte((int) rest | 0x80);
    }
    out.writeByte((int) rest);
  }

  public static long read(DataInput in) throws IOException {
    long zigzag = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = in.readByte();
      zigzag |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
  }

  public static int readInt(DataInput in) throws IOException {
    return Math.toIntExact(read(in));
  }
}
