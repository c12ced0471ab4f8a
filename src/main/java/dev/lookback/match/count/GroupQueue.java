package dev.lookback.match.count;

import dev.lookback.match.count.GroupStore.Entry;
import dev.lookback.match.count.NodeCache.OpenNode;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A priority queue of groups that need not fit on the heap. Flink's map state cannot be read in
 * order, so this is a B+ tree whose nodes are values in a {@link GroupStore}. A node is removed
 * once it is empty, and is never merged with another.
 */
final class GroupQueue {
  static final int MAX_ENTRIES = 64;

  private static final Comparator<Entry> ORDER =
      Comparator.comparingLong(Entry::priority)
          .thenComparingLong(entry -> entry.key().high())
          .thenComparingLong(entry -> entry.key().low());

  private final NodeCache nodes;

  /** The root keeps this number, however the tree grows. */
  private final long root;

  GroupQueue(NodeCache nodes, long root) {
    this.nodes = nodes;
    this.root = root;
  }

  /** Returns the entry with the least priority, or null if the queue is empty. */
  @Nullable Entry first() {
    OpenNode node = nodes.get(root);
    while (!node.isLeaf) {
      node = nodes.get(node.entries.get(0).child());
    }
    return node.entries.isEmpty() ? null : node.entries.get(0);
  }

  void add(long priority, GroupKey key) {
    OpenNode top = nodes.get(root);
    Entry right = add(top, new Entry(priority, key, 0));
    if (right != null) {
      Entry left = boundOf(nodes.splitOff(top, 0));
      top.isLeaf = false;
      top.entries.addAll(List.of(left, right));
    }
    nodes.trim();
  }

  /** The queue must hold the group with this priority. */
  void remove(long priority, GroupKey key) {
    OpenNode top = nodes.get(root);
    remove(top, new Entry(priority, key, 0));
    while (!top.isLeaf && top.entries.size() == 1) {
      OpenNode only = nodes.get(top.entries.remove(0).child());
      top.entries.addAll(only.entries);
      top.isLeaf = only.isLeaf;
      only.entries.clear();
      top.isChanged = true;
      only.isChanged = true;
    }
    nodes.trim();
  }

  /** Returns the entry for a new right neighbour of the node, if the node had to be split. */
  private @Nullable Entry add(OpenNode node, Entry entry) {
    int place =
        node.isLeaf
            ? -1 - Collections.binarySearch(node.entries, entry, ORDER)
            : childFor(node, entry) + 1;
    Entry added = node.isLeaf ? entry : add(nodes.get(node.entries.get(place - 1).child()), entry);
    if (added == null) {
      return null;
    }
    node.entries.add(place, added);
    node.isChanged = true;
    // Priorities mostly rise, so a node that overflows at its end is left full.
    return node.entries.size() <= MAX_ENTRIES
        ? null
        : boundOf(nodes.splitOff(node, place == MAX_ENTRIES ? place : MAX_ENTRIES / 2));
  }

  private void remove(OpenNode node, Entry entry) {
    int place =
        node.isLeaf ? Collections.binarySearch(node.entries, entry, ORDER) : childFor(node, entry);
    if (!node.isLeaf) {
      OpenNode child = nodes.get(node.entries.get(place).child());
      remove(child, entry);
      if (!child.entries.isEmpty()) {
        return;
      }
    }
    node.entries.remove(place);
    node.isChanged = true;
  }

  /**
   * The first child takes everything below the second one's bound, so its own bound is not looked
   * at.
   */
  private static int childFor(OpenNode node, Entry entry) {
    int found =
        Collections.binarySearch(node.entries.subList(1, node.entries.size()), entry, ORDER);
    return found >= 0 ? found + 1 : -1 - found;
  }

  private static Entry boundOf(OpenNode node) {
    Entry least = node.entries.get(0);
    return new Entry(least.priority(), least.key(), node.number);
  }
}
