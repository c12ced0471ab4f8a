package dev.lookback.index.cost;

import org.jspecify.annotations.Nullable;

/**
 * A limit on the heap that many indexes share. A request may be refused and a lease may be evicted,
 * so the budget is only for data that an index can do without by scanning instead.
 */
public interface MemoryBudget {
  /**
   * Asks for heap. A refusal is cheap, so the caller may simply ask again later.
   *
   * @param onEviction is called if the budget takes the heap back, and must drop the data that the
   *     lease covers. It runs only between two events, never during a call into an index, and must
   *     not read text.
   * @return the lease, or null if there is no room
   */
  @Nullable Lease tryLease(long bytes, Runnable onEviction);

  /** Heap that is granted until it is released or evicted. */
  interface Lease {
    /** Marks the memory as in use by a query or a build, which protects it from eviction. */
    void touch();

    /** Changes the leased amount to {@code bytes}, for when the true size has become known. */
    void resize(long bytes);

    /** Gives the heap back. Does nothing after an eviction or an earlier release. */
    void release();
  }
}
