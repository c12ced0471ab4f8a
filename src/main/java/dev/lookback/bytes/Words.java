package dev.lookback.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Reads and writes several bytes of an array at once. The index counts bytes, and need not be
 * aligned.
 */
public final class Words {
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle BIG_ENDIAN_LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private Words() {}

  /** Returns four bytes, the first in the lowest bits. */
  public static int intAt(byte[] bytes, int index) {
    return (int) INT.get(bytes, index);
  }

  /** Writes four bytes, the first from the lowest bits. */
  public static void setInt(byte[] bytes, int index, int value) {
    INT.set(bytes, index, value);
  }

  /** Returns eight bytes, the first in the lowest bits. */
  public static long longAt(byte[] bytes, int index) {
    return (long) LONG.get(bytes, index);
  }

  /** Returns eight bytes, the first in the highest bits, so that numbers sort as the bytes do. */
  public static long bigEndianLongAt(byte[] bytes, int index) {
    return (long) BIG_ENDIAN_LONG.get(bytes, index);
  }
}
