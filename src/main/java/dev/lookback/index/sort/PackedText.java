package dev.lookback.index.sort;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Symbols of one to four bytes each, as the suffix sort reads them. A text of bytes is one as it
 * stands, so the same loops sort bytes, ranks and names, and compare them by the word.
 *
 * <p>The JIT reloads every field after each wide access to a byte array. So hot loops keep their
 * fields in locals, and use the static methods.
 *
 * @param bytes the symbols, little-endian, and at least {@link PaddedText#PADDING} more bytes
 */
public record PackedText(byte[] bytes, int width) {
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** Returns a view of the same bytes that is just wide enough for an alphabet. */
  PackedText narrowedTo(int alphabet) {
    int bits = Integer.SIZE - Integer.numberOfLeadingZeros((alphabet - 1) | 1);
    return new PackedText(bytes, (bits + Byte.SIZE - 1) / Byte.SIZE);
  }

  public int get(int position) {
    return get(bytes, width, position);
  }

  static int get(byte[] bytes, int width, int position) {
    return width == 1
        ? bytes[position] & 0xFF
        : intAt(bytes, position * width) & (-1 >>> (-width * Byte.SIZE));
  }

  /** Writes four bytes, so narrower symbols must be set from left to right. */
  void set(int position, int symbol) {
    setInt(bytes, position * width, symbol);
  }

  static void setInt(byte[] bytes, int byteIndex, int value) {
    INT.set(bytes, byteIndex, value);
  }

  /** Returns four bytes, the first in the lowest bits. */
  public static int intAt(byte[] bytes, int byteIndex) {
    return (int) INT.get(bytes, byteIndex);
  }

  /** Returns eight bytes, the first in the lowest bits. */
  static long word(byte[] bytes, int byteIndex) {
    return (long) LONG.get(bytes, byteIndex);
  }
}
