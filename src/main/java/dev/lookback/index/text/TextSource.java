package dev.lookback.index.text;

/** Read access to the bytes of a stream that are still retained, wherever they are kept. */
public interface TextSource {
  /**
   * Returns the block that holds {@code offset}. It stays valid until the stream grows or another
   * block is read, of this stream or another.
   */
  TextBlock blockAt(long offset);

  /** Copies {@code length} bytes of the stream from {@code offset} on. */
  default void read(long offset, byte[] into, int at, int length) {
    for (int done = 0; done < length; ) {
      TextBlock block = blockAt(offset + done);
      int skipped = (int) (offset + done - block.start());
      int step = Math.min(length - done, block.length() - skipped);
      System.arraycopy(block.bytes(), skipped, into, at + done, step);
      done += step;
    }
  }
}
