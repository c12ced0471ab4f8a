package dev.lookback.index.sort;

import java.util.Arrays;

/**
 * A tree's own copy of its text.
 *
 * @param bytes the symbols and {@link #PADDING} zeros, or empty if the symbols are longs
 * @param longs the symbols, or empty if they are bytes
 */
public record PaddedText(byte[] bytes, long[] longs, int length) {
  /**
   * The number of zero bytes after a text of bytes. They allow reading two longs at any position.
   */
  public static final int PADDING = 2 * Long.BYTES;

  public static final byte[] NO_BYTES = {};
  public static final int[] NO_INTS = {};
  public static final long[] NO_LONGS = {};

  public static PaddedText ofBytes(int length) {
    return new PaddedText(new byte[length + PADDING], NO_LONGS, length);
  }

  public static PaddedText ofLongs(int length) {
    return new PaddedText(NO_BYTES, new long[length], length);
  }

  public boolean isLongs() {
    return longs.length > 0;
  }

  public long symbolAt(int position) {
    return isLongs() ? longs[position] : bytes[position] & 0xFF;
  }

  /**
   * Returns the length of the common prefix of the suffixes at two positions, up to {@code limit}.
   */
  public int commonPrefix(int first, int second, int limit) {
    int span = Math.min(limit, length - Math.max(first, second));
    int mismatch =
        isLongs()
            ? Arrays.mismatch(longs, first, first + span, longs, second, second + span)
            : Arrays.mismatch(bytes, first, first + span, bytes, second, second + span);
    return mismatch < 0 ? span : mismatch;
  }

  public long ramBytesUsed() {
    return bytes.length + (long) longs.length * Long.BYTES;
  }
}
