package dev.lookback.state.codec;

import dev.lookback.bytes.Prefetch;
import net.jpountz.lz4.LZ4Factory;

/** LZ4 blocks, by the library that Flink itself ships. */
public final class Lz4 {
  private static final LZ4Factory CODE = fastestCode();

  private Lz4() {}

  /** Compresses {@code bytes[0, length)}. */
  public static byte[] compress(byte[] bytes, int length) {
    return CODE.fastCompressor().compress(bytes, 0, length);
  }

  /** Decompresses a block into the start of an array. */
  public static void decompress(byte[] block, byte[] into) {
    Prefetch.all(block);
    int length = CODE.safeDecompressor().decompress(block, 0, block.length, into, 0, into.length);
    if (length != into.length) {
      throw new IllegalStateException(
          "A block holds " + length + " bytes instead of " + into.length);
    }
  }

  /**
   * The library's own choice skips its native code unless the system class loader has loaded it.
   */
  private static LZ4Factory fastestCode() {
    try {
      return LZ4Factory.nativeInstance();
    } catch (LinkageError | AssertionError | UnsupportedOperationException noNativeCode) {
      return LZ4Factory.safeInstance();
    }
  }
}
