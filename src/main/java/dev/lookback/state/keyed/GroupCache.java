package dev.lookback.state.keyed;

import dev.lookback.index.cost.MemoryBudget.Lease;
import dev.lookback.match.count.GroupKey;
import dev.lookback.match.count.GroupStore;
import dev.lookback.state.codec.GroupCodecs;
import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.codec.StateFormat;
import dev.lookback.state.heap.HeapBudget;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Serialized copies of one key's groups. Once there are too many groups for RocksDB's own caches, a
 * read from state is most of a record's cost. Every change is also written to state, so a copy can
 * be dropped at any time. The copies take what heap the budget has left for packed text.
 */
final class GroupCache {
  /** The heap of an entry, without the bytes of its group. */
  private static final int ENTRY_BYTES = 92;

  private static final int MIN_LEASE_BYTES = 1 << 10;
  private static final int MAX_LEASE_BYTES = 1 << 20;

  private record Slot(String ruleId, long high, long low) {}

  /** A part of the cache's heap, which the budget can take back by itself. */
  private record Share(long bytes, Lease lease) {}

  private final HeapBudget budget;
  private final NavigableMap<Long, Share> shares = new TreeMap<>();
  private final DataOutputSerializer buffer = new DataOutputSerializer(64);
  private Map<Slot, byte[]> copies = new HashMap<>();
  private int mostCopies;
  private long usedBytes;
  private long leasedBytes;
  private long nextShareNumber;
  private long lastTouched;

  GroupCache(HeapBudget budget) {
    this.budget = budget;
  }

  /** Returns null if there is no copy, whether or not state has the group. */
  GroupStore.@Nullable Stored get(String ruleId, GroupKey key) {
    byte[] copy = copies.get(new Slot(ruleId, key.high(), key.low()));
    if (copy == null) {
      return null;
    }
    // The shares take turns to be marked as used.
    Map.Entry<Long, Share> next =
        Objects.requireNonNullElseGet(shares.higherEntry(lastTouched), shares::firstEntry);
    lastTouched = next.getKey();
    next.getValue().lease.touch();
    return StateAccess.get(
        () -> GroupCodecs.STORED.read(new DataInputDeserializer(copy), StateFormat.VERSION));
  }

  /** Replaces a group's copy, or drops it if the group is null or there is no room. */
  void put(String ruleId, GroupKey key, GroupStore.@Nullable Stored group) {
    Slot slot = new Slot(ruleId, key.high(), key.low());
    if (group != null) {
      buffer.clear();
      StateAccess.run(() -> GroupCodecs.STORED.write(group, buffer));
    }
    if (group != null && makeRoom(ENTRY_BYTES + buffer.length())) {
      byte[] copy = buffer.getCopyOfBuffer();
      usedBytes += bytesOf(copy) - bytesOf(copies.put(slot, copy));
      mostCopies = Math.max(mostCopies, copies.size());
    } else {
      usedBytes -= bytesOf(copies.remove(slot));
      releaseUnused();
    }
  }

  /** Gives all heap back to the budget. */
  void clear() {
    copies.clear();
    usedBytes = 0;
    releaseUnused();
  }

  private boolean makeRoom(int bytes) {
    if (usedBytes + bytes > leasedBytes) {
      long more = bytes + Math.max(MIN_LEASE_BYTES, Math.min(MAX_LEASE_BYTES, leasedBytes / 8));
      long number = nextShareNumber++;
      Lease lease = budget.tryLeasePacked(more, () -> drop(number));
      if (lease != null) {
        shares.put(number, new Share(more, lease));
        leasedBytes += more;
      }
    }
    return usedBytes + bytes <= leasedBytes;
  }

  private void releaseUnused() {
    while (!shares.isEmpty()) {
      Share last = shares.lastEntry().getValue();
      if (usedBytes > 0 && usedBytes + 2 * last.bytes > leasedBytes) {
        break;
      }
      last.lease.release();
      drop(shares.lastKey());
    }
    // A HashMap never shrinks by itself.
    if (copies.size() < mostCopies / 4) {
      copies = new HashMap<>(copies);
      mostCopies = copies.size();
    }
  }

  /** Forgets a share, and as many copies as no longer fit. */
  private void drop(long number) {
    leasedBytes -= Objects.requireNonNull(shares.remove(number)).bytes;
    for (Iterator<byte[]> each = copies.values().iterator();
        usedBytes > leasedBytes;
        each.remove()) {
      usedBytes -= bytesOf(each.next());
    }
  }

  private static int bytesOf(byte @Nullable [] copy) {
    return copy == null ? 0 : ENTRY_BYTES + copy.length;
  }
}
