package dev.lookback.state.heap;

import dev.lookback.index.cost.MemoryBudget;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Divides a subtask's heap between live keys with their rules, trees, and cached text, in that
 * order of precedence. All three can be recreated from state.
 *
 * <p>A tree is far more expensive to recreate than the others, so a full budget normally refuses
 * new trees instead of evicting old ones. A tree is evicted for another only if a query needs the
 * room, and queries have scanned for longer than a replacement takes to build without using that
 * tree. Rebuilding therefore stays a fraction of the scanning that would be done anyway, however
 * many keys compete.
 */
public final class HeapBudget implements MemoryBudget {
  /**
   * How many bytes queries must scan before one byte of trees may be evicted. That much scanning
   * takes a few times as long as rebuilding the byte.
   */
  private static final long SCANNED_PER_EVICTED = 256;

  /** The fraction of the capacity above which keys are evicted. */
  private static final double MAX_KEY_SHARE = 0.9;

  /**
   * The fraction that trees may take of the heap that keys leave free. The rest is for cached text,
   * which hits and scans need.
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
  private final Leases trees;
  private final Leases text;

  /** Whether {@link #serveQuery} has been called in the current event. */
  private boolean servingQuery;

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
    text = new Leases(() -> 0);
  }

  @Override
  public @Nullable Lease tryLease(long bytes, Runnable onEviction) {
    long limit = treeLimit();
    if (trees.bytes() + bytes + (servingQuery ? 0 : reservedBytes) > limit) {
      if (servingQuery && bytes <= limit) {
        refusedBytes = Math.max(refusedBytes, bytes);
      }
      return null;
    }
    if (servingQuery && bytes >= reservedBytes) {
      reservedBytes = 0;
    }
    Lease lease = trees.add(bytes, onEviction);
    trimText();
    return lease;
  }

  /** Marks all requests for trees, until the current event ends, as made on behalf of a query. */
  public void serveQuery() {
    servingQuery = true;
  }

  /** Returns the heap in use. */
  public long usedBytes() {
    return keyBytes() + trees.bytes() + text.bytes();
  }

  /** Returns how many keys, trees and chunks have been evicted. */
  public long evictions() {
    return keys.evictions() + trees.evictions() + text.evictions();
  }

  /** Leases heap for a key. This always succeeds, and a key is evicted only between events. */
  public Lease leaseKey(long bytes, Runnable onEviction) {
    return keys.add(bytes, onEviction);
  }

  /** Leases heap for cached text. This always succeeds, but may evict other text at once. */
  public Lease leaseText(long bytes, Runnable onEviction) {
    text.trimTo(capacity - keyBytes() - trees.bytes() - bytes);
    return text.add(bytes, onEviction);
  }

  /**
   * Evicts until everything fits in the capacity again. The last remaining key is never evicted,
   * even if it does not fit.
   */
  public void endEvent() {
    while (keyBytes() > MAX_KEY_SHARE * capacity && keys.hasSeveral()) {
      keys.stalest().evict();
    }
    trees.trimTo(treeLimit());
    if (reservedBytes > 0) {
      reservationEventsLeft -= servingQuery ? PATIENCE_EVENTS / PATIENCE_QUERIES : 1;
      reservedBytes = reservationEventsLeft > 0 ? reservedBytes : 0;
    }
    servingQuery = false;
    if (refusedBytes > 0) {
      makeRoomFor(refusedBytes);
      refusedBytes = 0;
    }
    trimText();
  }

  /**
   * Reserves room for a refused request, and evicts as many unused trees as the scanning justifies.
   */
  private void makeRoomFor(long bytes) {
    if (bytes > treeLimit()) {
      return;
    }
    if (bytes >= reservedBytes) {
      reservedBytes = bytes;
      reservationEventsLeft = PATIENCE_EVENTS;
    }
    long scanned = bytesScanned.getAsLong();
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

  private void trimText() {
    text.trimTo(capacity - keyBytes() - trees.bytes());
  }

  private long keyBytes() {
    return keys.bytes() + commonBytes.getAsLong();
  }

  private long treeLimit() {
    return (long) (MAX_TREE_SHARE * (capacity - keyBytes()));
  }
}
