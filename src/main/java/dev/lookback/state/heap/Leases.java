package dev.lookback.state.heap;

import dev.lookback.index.cost.MemoryBudget;
import java.util.function.LongSupplier;

/**
 * Leases of one kind, evicted roughly in the order of their last use. A use only sets a flag, which
 * earns a second chance: moving a lease in the ring would cost every record two cache misses.
 */
final class Leases {
  private final LongSupplier clock;

  /** Closes the ring: its next is the first to be considered for eviction. */
  private final Entry anchor;

  private long bytes;
  private long evictions;

  Leases(LongSupplier clock) {
    this.clock = clock;
    anchor = new Entry(() -> {});
  }

  Entry add(long size, Runnable onEviction) {
    Entry entry = new Entry(onEviction);
    entry.link();
    entry.usedAt = clock.getAsLong();
    entry.resize(size);
    return entry;
  }

  long bytes() {
    return bytes;
  }

  long evictions() {
    return evictions;
  }

  /** Returns whether there are at least two. */
  boolean hasSeveral() {
    return anchor.next != anchor.previous;
  }

  /** Returns a lease that has not been used for a whole turn of the ring; there must be one. */
  Entry stalest() {
    for (Entry next = anchor.next; next.used; next = anchor.next) {
      next.used = false;
      next.unlink();
      next.link();
    }
    return anchor.next;
  }

  /** Evicts the stalest until the rest fit. */
  void trimTo(long limit) {
    while (bytes > Math.max(0, limit)) {
      stalest().evict();
    }
  }

  final class Entry implements MemoryBudget.Lease {
    private final Runnable onEviction;
    private Entry previous = this;
    private Entry next = this;
    private long size;
    private long usedAt;
    private boolean used;

    private Entry(Runnable onEviction) {
      this.onEviction = onEviction;
    }

    @Override
    public void touch() {
      used = true;
      usedAt = clock.getAsLong();
    }

    @Override
    public void resize(long newSize) {
      if (isHeld()) {
        bytes += newSize - size;
        size = newSize;
      }
    }

    @Override
    public void release() {
      resize(0);
      unlink();
    }

    long size() {
      return size;
    }

    /** Returns how far the clock has moved since the last use. */
    long idleFor() {
      return clock.getAsLong() - usedAt;
    }

    void evict() {
      release();
      evictions++;
      onEviction.run();
    }

    private boolean isHeld() {
      return next != this;
    }

    private void link() {
      previous = anchor.previous;
      next = anchor;
      previous.next = this;
      anchor.previous = this;
    }

    private void unlink() {
      previous.next = next;
      next.previous = previous;
      previous = this;
      next = this;
    }
  }
}
