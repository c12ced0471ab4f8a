package dev.lookback.index.text;

/**
 * A piece of a stream, lent for reading.
 *
 * @param bytes holds the piece from index 0
 * @param start the stream offset of {@code bytes[0]}
 * @param length how many of the bytes belong to the piece
 */
public record TextBlock(byte[] bytes, long start, int length) {
  /** Returns the stream offset after the last byte. */
  public long end() {
    return start + length;
  }
}
