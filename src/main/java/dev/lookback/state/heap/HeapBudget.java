package dev.lookback.state.heap;

import dev.lookback.index.cost.MemoryBudget;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Divides a subtask's heap between live keys with their rules, trees, and cached text, in that
 * order of precedence. All three can be made again from state.
 *
 * <p>A tree is far dearer to make again than the others, so a full budget refuses new trees rather
 * than evict old ones. Only scanning buys room: once queries have scanned for longer than a
 * replacement takes to build, a tree that none of them used gives way. Rebuilding therefore stays a
 * fraction of the scanning that would be done anyway, however many keys compete.
 */
public final class HeapBudget implements MemoryBudget {
  /** Bytes to scan for each byte of trees evicted: a few times what rebuilding that byte costs. */
  private static final long SCANNED_PER_EVICTED = 256;

  private static final double MAX_KEY_SHARE = 0.9;

  /** Of what keys leave; the rest is for text, which hits and scans need. */
  private static final double MAX_TREE_SHARE = 0.8;

  /** Room is kept for a refused request until this many events have not repeated it. */
  static final int PATIENCE_EVENTS = 1 << 22;

  /** The same in events that serve queries, each of which was a chance to repeat it. */
  static final int PATIENCE_QUERIES = 1 << 10;

  private final long capacity;
  private final LongSupplier commonBytes;
  private final LongSupplier bytesScanned;
  private final Leases keys;
  private final Leases trees;
  private final Leases text;
  private boolean servingQuery;

  /** The most that a query was refused of late. Trees that no query asks for must leave it free. */
  private long wanted;

  /** For how many more events {@link #wanted} holds. */
  private int patience;

  /** The most that the current event's queries were refused. Trees give way only to this. */
  private long refused;

  private long scansSpent;

  /**
   * Takes the capacity, the heap of automata and unwritten records, and the total of bytes scanned
   * so far.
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
    if (trees.bytes() + bytes + (servingQuery ? 0 : wanted) > limit) {
      if (servingQuery && bytes <= limit) {
        refused = Math.max(refused, bytes);
      }
      return null;
    }
    if (servingQuery && bytes >= wanted) {
      wanted = 0;
    }
    Lease lease = trees.add(bytes, onEviction);
    trimText();
    return lease;
  }

  /** Marks the trees that are asked for until the event ends as needed by a query. */
  public void serveQuery() {
    servingQuery = true;
  }

  /** Returns the heap in use. */
  public long usedBytes() {
    return keyBytes() + trees.bytes() + text.bytes();
  }

  /** Returns how many keys, trees and chunks have had to give way. */
  public long evictions() {
    return keys.evictions() + trees.evictions() + text.evictions();
  }

  /** A key is always admitted, and evicted only between events. */
  public Lease leaseKey(long bytes, Runnable onEviction) {
    return keys.add(bytes, onEviction);
  }

  /** Text is always admitted, and may be evicted whenever more is. */
  public Lease leaseText(long bytes, Runnable onEviction) {
    text.trimTo(capacity - keyBytes() - trees.bytes() - bytes);
    return text.add(bytes, onEviction);
  }

  /** Brings everything back under the capacity, but for the key of the event that has ended. */
  public void endEvent() {
    while (keyBytes() > MAX_KEY_SHARE * capacity && keys.hasSeveral()) {
      keys.stalest().evict();
    }
    trees.trimTo(treeLimit());
    if (wanted > 0) {
      patience -= servingQuery ? PATIENCE_EVENTS / PATIENCE_QUERIES : 1;
      wanted = patience > 0 ? wanted : 0;
    }
    servingQuery = false;
    if (refused > 0) {
      makeRoomFor(refused);
      refused = 0;
    }
    trimText();
  }

  private void makeRoomFor(long bytes) {
    if (bytes > treeLimit()) {
      return;
    }
    if (bytes >= wanted) {
      wanted = bytes;
      patience = PATIENCE_EVENTS;
    }
    long scanned = bytesScanned.getAsLong();
    while (trees.bytes() > 0 && trees.bytes() + bytes > treeLimit()) {
      Leases.Entry victim = trees.stalest();
      long price = SCANNED_PER_EVICTED * victim.size();
      if (victim.idleFor() < price || scanned - scansSpent < price) {
        return;
      }
      scansSpent += price;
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
