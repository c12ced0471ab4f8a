package dev.lookback.bench.peer;

import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;

/** The last bytes of a stream in one array, searched with the index's own scan. */
public final class ByteRing {
  private final byte[] ring;
  private int next;
  private boolean full;

  /** Creates an empty ring that keeps the last {@code window} bytes. */
  public ByteRing(int window) {
    ring = new byte[window];
  }

  /** Appends {@code bytes[from, to)}. */
  public void append(byte[] bytes, int from, int to) {
    for (int at = from; at < to; ) {
      int step = Math.min(to - at, ring.length - next);
      System.arraycopy(bytes, at, ring, next, step);
      at += step;
      next += step;
      if (next == ring.length) {
        next = 0;
        full = true;
      }
    }
  }

  /** Counts the occurrences in the window. */
  public long count(byte[] pattern) {
    ExactNeedle needle = new ExactNeedle(pattern);
    long[] count = {0};
    Needle.Sink counter = (index, length) -> count[0]++;
    needle.scan(ring, 0, next, counter);
    if (full) {
      needle.scan(ring, next, ring.length, counter);
      int before = Math.min(pattern.length - 1, ring.length - next);
      byte[] joint = new byte[before + Math.min(pattern.length - 1, next)];
      System.arraycopy(ring, ring.length - before, joint, 0, before);
      System.arraycopy(ring, 0, joint, before, joint.length - before);
      needle.scan(joint, 0, joint.length, counter);
    }
    return count[0];
  }
}
