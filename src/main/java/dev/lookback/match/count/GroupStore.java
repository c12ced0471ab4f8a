package dev.lookback.match.count;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds the groups of one rule of one key. Each operation concerns one small value, and all values
 * are immutable.
 */
public interface GroupStore {
  /**
   * A group, with its priority in each of the queues of {@link GroupTable}.
   *
   * @param isLasting whether it has an effect for ever if no record comes
   */
  record Stored(Group group, boolean isLasting, long byTouch, long bySpent, long byDeadline) {}

  /**
   * What is known of all groups together.
   *
   * @param touches how many records have matched
   * @param greatestTime the greatest time among them
   * @param nextNode the next free number for a node
   * @param lasting how many groups are lasting
   * @param latestEnd a time by which all the others have no more effect
   * @param wasOverLimit whether a group has ever been forgotten because of the limit
   * @param alertsSent while a look-back sends its alerts, how many it has sent
   */
  record Header(
      int size,
      long touches,
      long greatestTime,
      long nextNode,
      int lasting,
      long latestEnd,
      boolean wasOverLimit,
      long alertsSent) {}

  /** A node of a {@link GroupQueue}, with its entries in order. */
  record Node(boolean isLeaf, List<Entry> entries) {}

  /** In a leaf, a group with its priority. In another node, a lower bound for a child. */
  record Entry(long priority, GroupKey key, long child) {}

  @Nullable Header header();

  /** Null removes the header. */
  void putHeader(@Nullable Header header);

  @Nullable Stored group(GroupKey key);

  /** Null removes the group. */
  void putGroup(GroupKey key, @Nullable Stored group);

  @Nullable Node node(long number);

  /** Null removes the node. */
  void putNode(long number, @Nullable Node node);
}
