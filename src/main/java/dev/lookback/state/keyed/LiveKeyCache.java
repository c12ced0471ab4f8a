package dev.lookback.state.keyed;

import dev.lookback.event.Rule;
import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.cost.MemoryBudget.Lease;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.rule.RecordMatcherPool;
import dev.lookback.match.rule.RuleSet;
import dev.lookback.state.heap.HeapBudget;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.streaming.api.operators.KeyContext;
import org.jspecify.annotations.Nullable;

/**
 * Caches the {@link LiveKey}s of a subtask within one heap budget. An evicted key is loaded from
 * state again at its next event.
 */
public final class LiveKeyCache<K> {

  /** What the keys of a subtask have in common. */
  record SharedParts(
      WindowSettings windowSettings,
      CommandLimits limits,
      KeyedStates states,
      HeapBudget budget,
      BuildContext context,
      RecordMatcherPool pool,
      RuleSet sharedRules,
      WriteBuffer.Allowance allowance) {}

  private record Entry(LiveKey live, Lease lease) {}

  /**
   * The most that all write buffers may hold. Writing it before a snapshot takes a fraction of a
   * second.
   */
  private static final long MAX_UNWRITTEN_BYTES = 32 << 20;

  private final Map<K, Entry> entries = new HashMap<>();
  private final TypeSerializer<K> keySerializer;
  private final SharedParts shared;
  private final @Nullable KeyContext keySwitch;
  private @Nullable Entry current;

  /**
   * Starts empty.
   *
   * @param keySwitch sets Flink's current key; without it, every record is written as it comes
   */
  public LiveKeyCache(
      WindowSettings windowSettings,
      CommandLimits limits,
      Map<String, Rule> sharedRules,
      long heapBytes,
      KeyedStates states,
      TypeSerializer<K> keySerializer,
      @Nullable KeyContext keySwitch) {
    this.keySerializer = keySerializer;
    this.keySwitch = keySwitch;
    WriteBuffer.Allowance allowance =
        new WriteBuffer.Allowance(
            keySwitch == null ? 0 : Math.min(MAX_UNWRITTEN_BYTES, heapBytes / 10));
    RecordMatcherPool pool = RecordMatcherPool.of(windowSettings.framing());
    IndexStats stats = new IndexStats();
    HeapBudget budget =
        new HeapBudget(
            heapBytes, () -> pool.ramBytesUsed() + allowance.usedBytes(), stats::bytesScanned);
    shared =
        new SharedParts(
            windowSettings,
            limits,
            states,
            budget,
            BuildContext.of(budget, stats),
            pool,
            new RuleSet(pool, sharedRules),
            allowance);
  }

  /**
   * Returns the live key for {@code key}, which must be Flink's current key, and loads it from
   * state if it is not cached. {@link #endEvent} must follow.
   */
  public LiveKey beginEvent(K key) {
    Entry entry = entries.get(key);
    if (entry == null) {
      // With object reuse, the caller's key may be overwritten.
      K copy = keySerializer.copy(key);
      LiveKey live = new LiveKey(shared);
      entry = new Entry(live, shared.budget().leaseKey(0, () -> evict(copy)));
      entries.put(copy, entry);
    }
    entry.lease().touch();
    current = entry;
    return entry.live();
  }

  /** Accounts for what the event has changed, and evicts whatever no longer fits. */
  public void endEvent() {
    Entry entry = Objects.requireNonNull(current);
    entry.lease().resize(entry.live().endEvent());
    current = null;
    shared.budget().endEvent();
  }

  /** Writes the buffered records of all keys to state. Must be called before a snapshot. */
  public void writeAll() {
    entries.forEach((key, entry) -> write(key, entry.live()));
  }

  /** Returns the budget, for the metrics. */
  public HeapBudget budget() {
    return shared.budget();
  }

  /** Returns the counters of all keys' indexes. */
  public IndexStats indexStats() {
    return shared.context().stats();
  }

  private void evict(K key) {
    LiveKey live = Objects.requireNonNull(entries.remove(key)).live();
    write(key, live);
    live.close();
  }

  private void write(K key, LiveKey live) {
    if (keySwitch != null && !live.writeBuffer().isEmpty()) {
      Object interrupted = keySwitch.getCurrentKey();
      keySwitch.setCurrentKey(key);
      live.writeBuffer().write();
      keySwitch.setCurrentKey(interrupted);
    }
  }
}
