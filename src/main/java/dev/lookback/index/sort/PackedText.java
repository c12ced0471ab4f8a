package dev.lookback.index.sort;

import dev.lookback.bytes.Words;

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
        : Words.intAt(bytes, position * width) & (-1 >>> (-width * Byte.SIZE));
  }

  /** Writes four bytes, so narrower symbols must be set from left to right. */
  void set(int position, int symbol) {
    Words.setInt(bytes, position * width, symbol);
  }
}
