package dev.lookback.index.tree;

/** A stream of 64-bit symbols that a build copies its text from. */
public interface LongSource {
  /** Copies {@code length} symbols of the stream from {@code offset} on. */
  void read(long offset, long[] into, int at, int length);
}
