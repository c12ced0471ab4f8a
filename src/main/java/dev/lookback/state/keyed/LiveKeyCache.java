package dev.lookback.state.keyed;

import dev.lookback.event.Rule;
import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.cost.MemoryBudget.Lease;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.rule.RecordMatcherPool;
import dev.lookback.match.rule.SharedRuleSet;
import dev.lookback.state.heap.HeapBudget;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.streaming.api.operators.KeyContext;
import org.jspecify.annotations.Nullable;

/**
 * Caches the {@link LiveKey}s of a subtask within one heap budget. An evicted key is loaded from
 * state again at its next event. A busy key, whose {@link WorkQueue} is not empty, is never
 * evicted.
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
      SharedRuleSet sharedRules,
      WriteBuffer.Allowance allowance,
      RecentChunks recentChunks) {}

  private final class Entry {
    final K key;
    final LiveKey live;

    /** Null while the key is busy. Its heap is then in {@link #pinnedBytes}. */
    @Nullable Lease lease;

    long pinned;
    long waiting;

    /**
     * Whether only a sweep has needed the key, which then leaves the heap as soon as it is not
     * busy.
     */
    boolean isGuest;

    Entry(K key, LiveKey live) {
      this.key = key;
      this.live = live;
    }
  }

  /**
   * The most that all write buffers may hold. Writing it before a snapshot takes a fraction of a
   * second.
   */
  private static final long MAX_UNWRITTEN_BYTES = 32 << 20;

  /** The most that the DFAs of all rules may take. */
  private static final long MAX_DFA_BYTES = 32 << 20;

  private final Map<K, Entry> entries = new HashMap<>();
  private final TypeSerializer<K> keySerializer;
  private final SharedParts shared;
  private final @Nullable KeyContext keySwitch;

  /** The busy keys, in the order of their next turns. */
  private final Map<K, LiveKey> busy = new LinkedHashMap<>();

  private final Map<K, LiveKey> busyView = Collections.unmodifiableMap(busy);
  private long pinnedBytes;
  private long waitingBytes;
  private @Nullable Entry current;

  /**
   * Starts empty.
   *
   * @param keySwitch sets Flink's current key; without it, every record is written as it comes, and
   *     pays for its share of the trees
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
    RecordMatcherPool pool =
        RecordMatcherPool.of(
            windowSettings.framing(),
            Math.min(MAX_DFA_BYTES, heapBytes / 10),
            limits.ruleWorkPerByte());
    IndexStats stats = new IndexStats();
    HeapBudget budget =
        new HeapBudget(
            heapBytes,
            () -> pool.ramBytesUsed() + allowance.usedBytes() + pinnedBytes,
            stats::scanCost);
    BuildContext context = BuildContext.of(budget, stats);
    if (keySwitch != null && !windowSettings.plan().isPaper()) {
      context.buildInSpareTime();
    }
    shared =
        new SharedParts(
            windowSettings,
            limits,
            states,
            budget,
            context,
            pool,
            new SharedRuleSet(pool, sharedRules),
            allowance,
            new RecentChunks());
  }

  /**
   * Returns the live key for {@code key}, which must be Flink's current key, and loads it from
   * state if it is not cached. {@link #endEvent} must follow.
   */
  public LiveKey beginEvent(K key) {
    Entry entry = enter(key);
    entry.isGuest = false;
    if (entry.lease != null) {
      entry.lease.touch();
    }
    return entry.live;
  }

  /**
   * Does as {@link #beginEvent} for a turn of a busy key, which is no sign that the key is in use.
   */
  public LiveKey beginTurn(K key) {
    return enter(key).live;
  }

  /** Does as {@link #beginTurn} for a sweep, and leaves the caches as they are. */
  public LiveKey beginVisit(K key) {
    shared.budget().sweep();
    return enter(key).live;
  }

  private Entry enter(K key) {
    Entry entry = entries.get(key);
    if (entry == null) {
      // With object reuse, the caller's key may be overwritten.
      K copy = keySerializer.copy(key);
      entry = new Entry(copy, new LiveKey(shared));
      entry.isGuest = true;
      entries.put(copy, entry);
    }
    current = entry;
    return entry;
  }

  /** Accounts for what the event has changed, and evicts whatever no longer fits. */
  public void endEvent() {
    Entry entry = Objects.requireNonNull(current);
    long bytes = entry.live.endEvent();
    if (keySwitch == null) {
      entry.live.rules().writeBack();
    }
    if (entry.lease != null && entry.live.work().isEmpty()) {
      entry.lease.resize(bytes);
    } else {
      pinOrLease(entry, bytes);
    }
    current = null;
    shared.budget().endEvent();
  }

  /** Returns the busy keys, in the order of their next turns. */
  public Map<K, LiveKey> busy() {
    return busyView;
  }

  /** Moves a key to the end of that order, if it is busy. */
  public void endTurn(K key) {
    LiveKey live = busy.remove(key);
    if (live != null) {
      busy.put(key, live);
    }
  }

  /** Returns the heap that the busy keys' waiting work takes. */
  public long waitingBytes() {
    return waitingBytes;
  }

  public boolean isLive(K key) {
    return entries.containsKey(key);
  }

  /** Writes all buffered records and waiting work to state. Must be called before a snapshot. */
  public void writeAll() {
    entries.forEach((key, entry) -> write(key, entry.live));
  }

  public SharedRuleSet sharedRules() {
    return shared.sharedRules();
  }

  /** Returns the budget, for the metrics. */
  public HeapBudget budget() {
    return shared.budget();
  }

  /** Returns the counters of all keys' indexes. */
  public IndexStats indexStats() {
    return shared.context().stats();
  }

  private void pinOrLease(Entry entry, long bytes) {
    WorkQueue work = entry.live.work();
    long pinned = work.isEmpty() ? 0 : bytes + work.bytes();
    pinnedBytes += pinned - entry.pinned;
    waitingBytes += work.bytes() - entry.waiting;
    entry.pinned = pinned;
    entry.waiting = work.bytes();
    if (work.isEmpty()) {
      work.write();
      busy.remove(entry.key);
      if (entry.isGuest) {
        evict(entry.key);
      } else {
        entry.lease = shared.budget().leaseKey(bytes, () -> evict(entry.key));
        entry.lease.touch();
      }
    } else {
      if (entry.lease != null) {
        entry.lease.release();
      }
      entry.lease = null;
      busy.putIfAbsent(entry.key, entry.live);
    }
  }

  private void evict(K key) {
    LiveKey live = Objects.requireNonNull(entries.remove(key)).live;
    write(key, live);
    live.close();
  }

  private void write(K key, LiveKey live) {
    boolean isWritten =
        live.writeBuffer().isEmpty() && live.work().isEmpty() && !live.rules().mayHaveUnwritten();
    if (keySwitch != null && !isWritten) {
      Object interrupted = keySwitch.getCurrentKey();
      keySwitch.setCurrentKey(key);
      live.writeBuffer().write();
      live.work().write();
      live.rules().writeBack();
      keySwitch.setCurrentKey(interrupted);
    }
  }
}
