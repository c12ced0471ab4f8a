package dev.lookback.match.query;

import java.util.function.Consumer;

/** Keeps the last few occurrences of a search, without making an object for each one it drops. */
final class NewestOccurrences {
  private static final int FIELDS = 3;

  /** A ring that holds the offset, length and record number of each occurrence. */
  private long[] ring = {};

  private final int room;

  private int next;
  private boolean isFull;

  NewestOccurrences(int room) {
    this.room = room;
  }

  void add(long offset, int length, long record) {
    if (room == 0) {
      return;
    }
    if (ring.length == 0) {
      ring = new long[FIELDS * room];
    }
    ring[next] = offset;
    ring[next + 1] = length;
    ring[next + 2] = record;
    next += FIELDS;
    if (next == ring.length) {
      next = 0;
      isFull = true;
    }
  }

  void newestFirst(Consumer<FirstPass.Found> sink) {
    for (int back = FIELDS; back <= (isFull ? ring.length : next); back += FIELDS) {
      int at = Math.floorMod(next - back, ring.length);
      sink.accept(new FirstPass.Found(ring[at], (int) ring[at + 1], ring[at + 2]));
    }
  }
}
