package dev.lookback.state;

import dev.lookback.index.engine.MemoryBudget;
import java.util.function.LongSupplier;

/** Leases of one kind, in the order of their last use. */
final class Leases {
  private final LongSupplier clock;

  /** Closes the ring: its next is the least recently used, its previous the most. */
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

  /** Returns the least recently used lease; there must be one. */
  Entry stalest() {
    return anchor.next;
  }

  /** Evicts the least recently used until the rest fit. */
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

    private Entry(Runnable onEviction) {
      this.onEviction = onEviction;
    }

    @Override
    public void touch() {
      if (isHeld()) {
        unlink();
        link();
      }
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
      usedAt = clock.getAsLong();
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
