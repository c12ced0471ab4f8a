package dev.lookback.index.sort;

import dev.lookback.bytes.Words;

/**
 * The input of the suffix sort: symbols of one to four bytes each, packed into a byte array. A text
 * of bytes already has this form, with a width of 1. So the same loops can sort bytes, ranks and
 * names, and can compare them eight bytes at a time.
 *
 * <p>The JIT reloads every field after each int or long access to a byte array. So hot loops keep
 * their fields in locals, and use the static methods.
 *
 * @param bytes the symbols, little-endian, followed by at least {@link PaddedText#PADDING} more
 *     bytes
 * @param width the bytes per symbol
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

  /**
   * Sets a symbol. This always writes four bytes and so overwrites what follows a narrower symbol.
   * Such symbols must therefore be set from left to right.
   */
  void set(int position, int symbol) {
    Words.setInt(bytes, position * width, symbol);
  }
}
