package dev.lookback.state;

import dev.lookback.index.engine.MemoryBudget.Lease;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The chunks of one key that are on the heap, by number, for as long as the budget allows. */
final class ChunkCache {
  private record Cached(Chunk chunk, Lease lease) {}

  private final HeapBudget budget;
  private final Map<Long, Cached> cached = new HashMap<>(2);

  ChunkCache(HeapBudget budget) {
    this.budget = budget;
  }

  @Nullable Chunk get(long number) {
    Cached entry = cached.get(number);
    if (entry == null) {
      return null;
    }
    entry.lease().touch();
    return entry.chunk();
  }

  /** Adds a chunk, or accounts for one that has changed its size. */
  void put(long number, Chunk chunk) {
    remove(number);
    Lease lease = budget.leaseText(chunk.ramBytesUsed(), () -> cached.remove(number));
    cached.put(number, new Cached(chunk, lease));
  }

  void remove(long number) {
    Cached entry = cached.remove(number);
    if (entry != null) {
      entry.lease().release();
    }
  }

  void clear() {
    cached.values().forEach(entry -> entry.lease().release());
    cached.clear();
  }
}
