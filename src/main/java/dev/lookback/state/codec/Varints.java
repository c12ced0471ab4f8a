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
        return signed(zigzag);
      }
    }
  }

  public static int readInt(DataInput in) throws IOException {
    return Math.toIntExact(read(in));
  }

  /** Reads varints from an array, several times as fast as through a {@link DataInput}. */
  public static final class Reader {
    private final byte[] bytes;
    private int at;

    public Reader(byte[] bytes) {
      this.bytes = bytes;
    }

    public long next() {
      // Values of one and two bytes alternate at random, so they are told apart without a branch.
      if (at + 1 < bytes.length && (bytes[at] & bytes[at + 1]) >= 0) {
        int hasSecond = bytes[at] >> 7;
        int zigzag = (bytes[at] & 0x7F) | (bytes[at + 1] << 7 & hasSecond);
        at += 1 - hasSecond;
        return signed(zigzag);
      }
      long zigzag = 0;
      for (int shift = 0; ; shift += 7) {
        byte next = bytes[at++];
        zigzag |= (next & 0x7FL) << shift;
        if (next >= 0) {
          return signed(zigzag);
        }
      }
    }
  }

  private static long signed(long zigzag) {
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }
}
