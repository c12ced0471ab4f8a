package dev.lookback.match.count;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The nodes of one rule's queues that were used last. A change is written to the store only when
 * its node leaves the cache, or on {@link #writeBack}. Queues change mostly at their ends, so few
 * changes ever are.
 */
final class NodeCache {
  private static final int MAX_NODES = 256;
  private static final int NODE_BYTES = 150;
  private static final int ENTRY_BYTES = 70;

  /** A node that can be changed. One without entries does not exist in the store. */
  static final class OpenNode {
    final long number;
    final List<GroupStore.Entry> entries = new ArrayList<>();
    boolean isLeaf = true;
    boolean isChanged;

    private OpenNode(long number) {
      this.number = number;
    }
  }

  private final GroupStore store;
  private final Map<Long, OpenNode> nodes = new LinkedHashMap<>(4, 0.75f, true);
  long nextNumber;

  NodeCache(GroupStore store, long nextNumber) {
    this.store = store;
    this.nextNumber = nextNumber;
  }

  /** Returns a node, which stays valid until {@link #trim}. */
  OpenNode get(long number) {
    OpenNode node = nodes.get(number);
    if (node == null) {
      node = new OpenNode(number);
      GroupStore.Node stored = store.node(number);
      if (stored != null) {
        node.isLeaf = stored.isLeaf();
        node.entries.addAll(stored.entries());
      }
      nodes.put(number, node);
    }
    return node;
  }

  /** Makes a node of some of another's entries, and removes them there. */
  OpenNode splitOff(OpenNode from, int first) {
    OpenNode node = new OpenNode(nextNumber++);
    List<GroupStore.Entry> moved = from.entries.subList(first, from.entries.size());
    node.entries.addAll(moved);
    moved.clear();
    node.isLeaf = from.isLeaf;
    node.isChanged = true;
    from.isChanged = true;
    nodes.put(node.number, node);
    return node;
  }

  void trim() {
    while (nodes.size() > MAX_NODES) {
      OpenNode eldest = nodes.values().iterator().next();
      write(eldest);
      nodes.remove(eldest.number);
    }
  }

  void writeBack() {
    nodes.values().forEach(this::write);
  }

  /**
   * Returns an upper bound on the heap that the cache takes while the queues have this many
   * entries.
   */
  long ramBytesFor(long entries) {
    return (long) NODE_BYTES * nodes.size()
        + ENTRY_BYTES
            * Math.min(entries + nodes.size(), (long) GroupQueue.MAX_ENTRIES * nodes.size());
  }

  private void write(OpenNode node) {
    if (node.isChanged) {
      store.putNode(
          node.number,
          node.entries.isEmpty()
              ? null
              : new GroupStore.Node(node.isLeaf, List.copyOf(node.entries)));
      node.isChanged = false;
    }
  }
}
