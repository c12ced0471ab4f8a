package dev.lookback.match.count;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Groups on the heap, for a look-back or a preview. */
public final class HeapGroupStore implements GroupStore {
  private final Map<GroupKey, Stored> groups = new LinkedHashMap<>();
  private final Map<Long, Node> nodes = new HashMap<>();
  private @Nullable Header header;

  /** Returns the groups in the order in which they were last written. */
  public Map<GroupKey, Stored> groups() {
    return groups;
  }

  @Override
  public @Nullable Header header() {
    return header;
  }

  @Override
  public void putHeader(@Nullable Header next) {
    header = next;
  }

  @Override
  public @Nullable Stored group(GroupKey key) {
    return groups.get(key);
  }

  @Override
  public void putGroup(GroupKey key, @Nullable Stored group) {
    groups.remove(key);
    if (group != null) {
      groups.put(key, group);
    }
  }

  @Override
  public @Nullable Node node(long number) {
    return nodes.get(number);
  }

  @Override
  public void putNode(long number, @Nullable Node node) {
    nodes.compute(number, (same, old) -> node);
  }
}
