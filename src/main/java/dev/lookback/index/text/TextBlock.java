package dev.lookback.index.text;

/**
 * A contiguous piece of a stream. The array is shared with its owner and must not be changed.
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
