package dev.lookback.index.tree;

/** A stream of bytes that a build copies its text from. */
public interface ByteSource {
  /** Copies {@code length} bytes of the stream from {@code offset} on. */
  void read(long offset, byte[] into, int at, int length);
}
