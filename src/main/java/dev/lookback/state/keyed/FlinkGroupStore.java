package dev.lookback.state.keyed;

import dev.lookback.match.count.GroupKey;
import dev.lookback.match.count.GroupStore;
import dev.lookback.state.codec.StateAccess;
import java.util.HexFormat;
import org.apache.flink.api.common.state.MapState;
import org.jspecify.annotations.Nullable;

/** The groups of one of the current key's rules in Flink state. */
record FlinkGroupStore(KeyedStates states, GroupCache cache, String id) implements GroupStore {
  @Override
  public @Nullable Header header() {
    return get(states.groupHeaders, id);
  }

  @Override
  public void putHeader(@Nullable Header header) {
    put(states.groupHeaders, id, header);
  }

  @Override
  public @Nullable Stored group(GroupKey key) {
    Stored cached = cache.get(id, key);
    return cached != null ? cached : get(states.groups, slot(key));
  }

  @Override
  public void putGroup(GroupKey key, @Nullable Stored group) {
    put(states.groups, slot(key), group);
    cache.put(id, key, group);
  }

  @Override
  public @Nullable Node node(long number) {
    return get(states.groupQueues, number + ":" + id);
  }

  @Override
  public void putNode(long number, @Nullable Node node) {
    put(states.groupQueues, number + ":" + id, node);
  }

  private String slot(GroupKey key) {
    return HexFormat.of().toHexDigits(key.high())
        + HexFormat.of().toHexDigits(key.low())
        + ":"
        + id;
  }

  private static <V> @Nullable V get(MapState<String, V> state, String slot) {
    return StateAccess.<@Nullable V>get(() -> state.get(slot));
  }

  private static <V> void put(MapState<String, V> state, String slot, @Nullable V value) {
    StateAccess.run(value == null ? () -> state.remove(slot) : () -> state.put(slot, value));
  }
}
