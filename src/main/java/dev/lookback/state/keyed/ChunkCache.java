package dev.lookback.state.keyed;

import dev.lookback.index.cost.MemoryBudget.Lease;
import dev.lookback.state.heap.HeapBudget;
import dev.lookback.state.value.Chunk;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The chunks of one key that are on the heap, by number, for as long as the budget allows. */
final class ChunkCache {
  private record Cached(Chunk chunk, Lease lease) {}

  private final HeapBudget budget;
  private final Map<Long, Cached> cached = new HashMap<>(2);

  /** The highest-numbered chunk, normally the open one. It saves each record a map lookup. */
  private @Nullable Cached newest;

  private long newestNumber;

  ChunkCache(HeapBudget budget) {
    this.budget = budget;
  }

  @Nullable Chunk get(long number) {
    Cached entry = (newest != null && number == newestNumber) ? newest : cached.get(number);
    if (entry == null) {
      return null;
    }
    entry.lease().touch();
    return entry.chunk();
  }

  /** Adds a chunk, or accounts for one that has changed its size. */
  void put(long number, Chunk chunk) {
    remove(number);
    Lease lease = budget.leaseText(chunk.ramBytesUsed(), () -> remove(number));
    Cached entry = new Cached(chunk, lease);
    cached.put(number, entry);
    if (number >= newestNumber) {
      newest = entry;
      newestNumber = number;
    }
  }

  void remove(long number) {
    newest = number == newestNumber ? null : newest;
    Cached entry = cached.remove(number);
    if (entry != null) {
      entry.lease().release();
    }
  }

  void clear() {
    cached.values().forEach(entry -> entry.lease().release());
    cached.clear();
    newest = null;
    newestNumber = 0;
  }
}
