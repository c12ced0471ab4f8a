package dev.lookback.index.cost;

import org.jspecify.annotations.Nullable;

/** Heap that many indexes share. Whatever it pays for can be done without, by scanning. */
public interface MemoryBudget {
  /**
   * Asks for heap. A refusal is cheap, so the caller may simply ask again later.
   *
   * @param onEviction drops what the lease paid for. It runs only between two events, never during
   *     a call into an index, and must not read text.
   * @return null if there is no room
   */
  @Nullable Lease tryLease(long bytes, Runnable onEviction);

  /** Heap that is granted until it is released or evicted. */
  interface Lease {
    /** Notes that a query has gained from this memory, which protects it from eviction. */
    void touch();

    /** Corrects the amount, once the true size is known. */
    void resize(long bytes);

    /** Gives the heap back. Does nothing after an eviction or an earlier release. */
    void release();
  }
}
