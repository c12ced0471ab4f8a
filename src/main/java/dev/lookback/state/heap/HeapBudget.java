package dev.lookback.state.heap;

import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.cost.MemoryBudget.Lease;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Divides a subtask's heap between live keys with their rules, chunk summaries, trees, packed text
 * and unpacked text, in that order of precedence. All of them can be recreated from state.
 *
 * <p>A tree is far more expensive to recreate than the others, so a full budget normally refuses
 * new trees instead of evicting old ones. A tree is evicted for another only if a query needs the
 * room, and queries have scanned for longer than a replacement takes to build without using that
 * tree. Rebuilding therefore stays a fraction of the scanning that would be done anyway, however
 * many keys compete.
 *
 * <p>Packed text speeds a search up less than a tree does, but takes a twentieth of the heap. So
 * when queries range over more text than fits, trees that they seldom use give way to packed text.
 */
public final class HeapBudget implements MemoryBudget {
  /**
   * How many bytes queries must scan before one byte of trees may be evicted. That much scanning
   * takes a few times as long as rebuilding the byte.
   */
  private static final long SCANNED_PER_EVICTED = 256;

  /** The fraction of the capacity above which keys are evicted. */
  private static final double MAX_KEY_SHARE = 0.9;

  /** The fraction that summaries may take of the heap that keys leave free. */
  private static final double MAX_SUMMARY_SHARE = 0.5;

  /**
   * A full cache takes a new chunk only in place of one that has been unused while this many times
   * the capacity was unpacked. Replacing chunks freely would gain no hits when queries range over
   * more text than fits, and would keep the garbage collector busy.
   */
  private static final long UNPACKED_PER_REPLACEMENT = 8;

  /**
   * The fraction that trees may take of the heap that keys and summaries leave free. The rest is
   * for cached text, which hits and scans need.
   */
  private static final double MAX_TREE_SHARE = 0.8;

  /**
   * Room stays reserved for a refused request until this many events pass without a repeat of it.
   */
  static final int PATIENCE_EVENTS = 1 << 22;

  /**
   * The same limit for events that serve queries. It is lower, because each of those was a chance
   * to repeat the request.
   */
  static final int PATIENCE_QUERIES = 1 << 10;

  private final long capacity;
  private final LongSupplier commonBytes;
  private final LongSupplier bytesScanned;
  private final Leases keys;
  private final Leases summaries;
  private final Leases trees;

  /** Packed chunks and open chunks. */
  private final Leases text;

  /** Unpacked chunks: those of the keys' newest text, which queries read most, and the others. */
  private final Leases newest;

  private final Leases unpacked;

  private long bytesUnpacked;

  /** The packed text that queries have read in the current event, and that found no room. */
  private long refusedTextBytes;

  /** The heap that trees have given up to packed text, and may not take back for free. */
  private long cededBytes;

  /** Whether {@link #serveQuery} has been called in the current event. */
  private boolean servingQuery;

  /** Whether {@link #sweep} has been called in the current event. */
  private boolean isSweeping;

  /**
   * The size of the largest request that was recently refused to a query. Trees that no query asks
   * for must leave this much room free.
   */
  private long reservedBytes;

  /** After how many more events {@link #reservedBytes} is released. */
  private int reservationEventsLeft;

  /**
   * The size of the largest request that was refused to a query in the current event. When the
   * event ends, trees may be evicted to make room for it.
   */
  private long refusedBytes;

  /**
   * How many of the scanned bytes have already justified an eviction, and cannot justify another.
   */
  private long scannedBytesCharged;

  /**
   * Creates an empty budget.
   *
   * @param capacity the bytes of heap to divide
   * @param commonBytes gives the heap of matchers and unwritten records, which counts as that of
   *     keys
   * @param bytesScanned gives the total of bytes that queries have scanned so far
   */
  public HeapBudget(long capacity, LongSupplier commonBytes, LongSupplier bytesScanned) {
    this.capacity = capacity;
    this.commonBytes = commonBytes;
    this.bytesScanned = bytesScanned;
    keys = new Leases(() -> 0);
    trees = new Leases(bytesScanned);
    summaries = new Leases(() -> 0);
    text = new Leases(() -> bytesUnpacked);
    newest = new Leases(() -> bytesUnpacked);
    unpacked = new Leases(() -> bytesUnpacked);
  }

  @Override
  public @Nullable Lease tryLease(long bytes, Runnable onEviction) {
    long limit = treeLimit();
    if (trees.bytes() + bytes + (servingQuery ? 0 : reservedBytes) > limit) {
      if (servingQuery && bytes <= limit + cededBytes) {
        refusedBytes = Math.max(refusedBytes, bytes);
      }
      return null;
    }
    if (servingQuery && bytes >= reservedBytes) {
      reservedBytes = 0;
    }
    Lease lease = trees.add(bytes, onEviction);
    trimText(0);
    return lease;
  }

  /** Marks all requests for trees, until the current event ends, as made on behalf of a query. */
  public void serveQuery() {
    servingQuery = true;
  }

  /**
   * Marks the rest of the current event as work for a command for all keys. That reads each key
   * once, so caching what it reads would only push out what the keys in use need.
   */
  public void sweep() {
    isSweeping = true;
  }

  public boolean isSweeping() {
    return isSweeping;
  }

  /** Returns whether trees that no query has asked for have room for this many more bytes. */
  public boolean hasRoomForTrees(long bytes) {
    return trees.bytes() + bytes + reservedBytes <= treeLimit();
  }

  /** Returns whether this many more bytes of summaries would push no others out. */
  public boolean hasRoomForSummaries(long bytes) {
    return summaries.bytes() + bytes <= summaryLimit();
  }

  /** Returns the heap in use. */
  public long usedBytes() {
    return keyBytes()
        + summaries.bytes()
        + trees.bytes()
        + text.bytes()
        + newest.bytes()
        + unpacked.bytes();
  }

  /** Returns how many keys, trees and chunks have been evicted. */
  public long evictions() {
    return keys.evictions()
        + summaries.evictions()
        + trees.evictions()
        + text.evictions()
        + newest.evictions()
        + unpacked.evictions();
  }

  /** Leases heap for a key. This always succeeds, and a key is evicted only between events. */
  public Lease leaseKey(long bytes, Runnable onEviction) {
    return keys.add(bytes, onEviction);
  }

  /** Leases heap for chunk summaries. This always succeeds, but may evict others at once. */
  public Lease leaseSummaries(long bytes, Runnable onEviction) {
    summaries.trimTo(summaryLimit() - bytes);
    return summaries.add(bytes, onEviction);
  }

  /** Leases heap for an open chunk. This always succeeds, but may evict other text at once. */
  public Lease leaseOpenChunk(long bytes, Runnable onEviction) {
    trimText(bytes);
    return text.add(bytes, onEviction);
  }

  /** Asks for heap for a packed chunk. It may evict other text at once. */
  public @Nullable Lease tryLeasePacked(long bytes, Runnable onEviction) {
    if (isSweeping) {
      return null;
    }
    if (!makeRoom(text, textRoom() - bytes)) {
      refusedTextBytes += servingQuery ? bytes : 0;
      return null;
    }
    trimText(bytes);
    return text.add(bytes, onEviction);
  }

  /** Asks for heap for an unpacked chunk, which only queries get. It may evict others at once. */
  public @Nullable Lease tryLeaseUnpacked(long bytes, boolean isNewest, Runnable onEviction) {
    long room = textRoom() - text.bytes() - bytes;
    if (!servingQuery
        || !(isNewest ? makeRoom(newest, room) : makeRoom(unpacked, room - newest.bytes()))) {
      return null;
    }
    unpacked.trimTo(room - newest.bytes());
    return (isNewest ? newest : unpacked).add(bytes, onEviction);
  }

  /** Counts unpacked text, by which the age of cached chunks is measured. */
  public void unpacked(long bytes) {
    bytesUnpacked += bytes;
  }

  /**
   * Evicts chunks that are long unused, and returns whether the rest take at most {@code limit}.
   */
  private boolean makeRoom(Leases chunks, long limit) {
    while (chunks.bytes() > limit) {
      if (limit < 0 || chunks.stalest().idleFor() / UNPACKED_PER_REPLACEMENT < capacity) {
        return false;
      }
      chunks.stalest().evict();
    }
    return true;
  }

  /**
   * Evicts until everything fits in the capacity again. The last remaining key is never evicted,
   * even if it does not fit.
   */
  public void endEvent() {
    while (keyBytes() > MAX_KEY_SHARE * capacity && keys.hasSeveral()) {
      keys.stalest().evict();
    }
    summaries.trimTo(summaryLimit());
    cedeToText();
    trees.trimTo(treeLimit());
    if (reservedBytes > 0) {
      reservationEventsLeft -= servingQuery ? PATIENCE_EVENTS / PATIENCE_QUERIES : 1;
      reservedBytes = reservationEventsLeft > 0 ? reservedBytes : 0;
    }
    servingQuery = false;
    isSweeping = false;
    if (refusedBytes > 0) {
      makeRoomFor(refusedBytes);
      refusedBytes = 0;
    }
    trimText(0);
  }

  /**
   * Evicts trees that have been unused while queries scanned half the capacity, for refused text.
   */
  private void cedeToText() {
    cededBytes = Math.min(cededBytes, text.bytes() + refusedTextBytes + capacity / 16);
    while (refusedTextBytes > 0 && trees.bytes() > 0 && trees.stalest().idleFor() > capacity / 2) {
      Leases.Entry victim = trees.stalest();
      refusedTextBytes -= victim.size();
      long room = Math.max(0, treeLimit() - trees.bytes());
      cededBytes += room + victim.size();
      victim.evict();
    }
    refusedTextBytes = 0;
  }

  /**
   * Reserves room for a refused request, and evicts as many unused trees as the scanning justifies.
   */
  private void makeRoomFor(long bytes) {
    long scanned = bytesScanned.getAsLong();
    if (cededBytes > 0 && scanned - scannedBytesCharged >= SCANNED_PER_EVICTED * bytes) {
      scannedBytesCharged += SCANNED_PER_EVICTED * bytes;
      cededBytes = Math.max(0, cededBytes - bytes);
    }
    if (bytes > treeLimit()) {
      return;
    }
    if (bytes >= reservedBytes) {
      reservedBytes = bytes;
      reservationEventsLeft = PATIENCE_EVENTS;
    }
    while (trees.bytes() > 0 && trees.bytes() + bytes > treeLimit()) {
      Leases.Entry victim = trees.stalest();
      long price = SCANNED_PER_EVICTED * victim.size();
      if (victim.idleFor() < price || scanned - scannedBytesCharged < price) {
        return;
      }
      scannedBytesCharged += price;
      victim.evict();
    }
  }

  /** Evicts text, unpacked first, until {@code freeBytes} of the capacity are free. */
  private void trimText(long freeBytes) {
    unpacked.trimTo(textRoom() - freeBytes - text.bytes() - newest.bytes());
    newest.trimTo(textRoom() - freeBytes - text.bytes());
    text.trimTo(textRoom() - freeBytes);
  }

  private long textRoom() {
    return capacity - keyBytes() - summaries.bytes() - trees.bytes();
  }

  private long summaryLimit() {
    return (long) (MAX_SUMMARY_SHARE * (capacity - keyBytes()));
  }

  private long keyBytes() {
    return keys.bytes() + commonBytes.getAsLong();
  }

  private long treeLimit() {
    return (long) (MAX_TREE_SHARE * (capacity - keyBytes() - summaries.bytes())) - cededBytes;
  }
}
