package dev.lookback.state.heap;

import dev.lookback.index.cost.MemoryBudget;
import java.util.function.LongSupplier;

/**
 * The leases of one kind, in a ring, evicted by the second-chance approximation of least recently
 * used. A use only sets a flag, because moving the lease in the ring would cost every record two
 * CPU cache misses.
 */
final class Leases {
  /** Measures how long a lease has been unused, in a unit that the owner chooses. */
  private final LongSupplier clock;

  /** The sentinel of the ring. The entry after it is the first to be considered for eviction. */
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

  /**
   * Returns the next lease to evict: the first that has not been used since it was last considered.
   * Used leases on the way lose their flag and move to the back. The ring must not be empty.
   */
  Entry stalest() {
    for (Entry next = anchor.next; next.used; next = anchor.next) {
      next.used = false;
      next.unlink();
      next.link();
    }
    return anchor.next;
  }

  /** Evicts leases, stalest first, until the rest take at most {@code limit} bytes. */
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
