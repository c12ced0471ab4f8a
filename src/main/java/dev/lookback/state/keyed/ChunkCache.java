package dev.lookback.state.keyed;

import dev.lookback.index.cost.MemoryBudget.Lease;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One form of a key's chunks on the heap, by number, for as long as the budget allows. */
final class ChunkCache<T> {
  /** Asks the budget for heap, and returns null if it is refused. */
  interface Lessor {
    @Nullable Lease tryLease(long number, long bytes, Runnable onEviction);
  }

  private record Cached<T>(T value, Lease lease) {}

  private final Lessor lessor;
  private final Map<Long, Cached<T>> cached = new HashMap<>(2);

  /** The entry that was put last. For the open chunk, it saves each record a map lookup. */
  private @Nullable Cached<T> latest;

  private long latestNumber;

  ChunkCache(Lessor lessor) {
    this.lessor = lessor;
  }

  @Nullable T get(long number) {
    Cached<T> entry = (latest != null && number == latestNumber) ? latest : cached.get(number);
    if (entry == null) {
      return null;
    }
    entry.lease().touch();
    return entry.value();
  }

  /** Adds a value if the budget allows, or accounts for one that has changed its size. */
  void offer(long number, T value, long bytes) {
    tryMake(number, () -> value, bytes);
  }

  /** Makes and adds a value if the budget allows. Returns it, or else null. */
  @Nullable T tryMake(long number, Supplier<T> make, long bytes) {
    remove(number);
    Lease lease = lessor.tryLease(number, bytes, () -> remove(number));
    if (lease == null) {
      return null;
    }
    latest = new Cached<>(make.get(), lease);
    latestNumber = number;
    cached.put(number, latest);
    return latest.value();
  }

  void remove(long number) {
    latest = number == latestNumber ? null : latest;
    Cached<T> entry = cached.remove(number);
    if (entry != null) {
      entry.lease().release();
    }
  }

  void clear() {
    cached.values().forEach(entry -> entry.lease().release());
    cached.clear();
    latest = null;
  }
}
