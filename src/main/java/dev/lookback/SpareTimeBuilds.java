package dev.lookback;

import dev.lookback.state.keyed.LiveKey;
import dev.lookback.state.keyed.LiveKeyCache;
import java.util.LinkedHashSet;
import java.util.Set;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.streaming.api.operators.KeyContext;

/**
 * Builds missing trees when the task has nothing else to do. Keys that are being queried go first,
 * then those that have had text, then those that a restored job has not seen yet.
 */
final class SpareTimeBuilds<K> {
  /** The build work in one slice, which takes about a millisecond. */
  private static final long UNITS_PER_SLICE = 1 << 19;

  /** The most keys on each list. The trees of more keys would not fit on any heap. */
  static final int MAX_KEYS = 1 << 16;

  /** A restored key is loaded only while trees have this much room. */
  private static final long MIN_ROOM_BYTES = 1 << 20;

  private final LiveKeyCache<K> liveKeys;
  private final TypeSerializer<K> keySerializer;
  private final Set<K> queried = new LinkedHashSet<>();
  private final Set<K> others = new LinkedHashSet<>();
  private final Set<K> restored = new LinkedHashSet<>();

  SpareTimeBuilds(LiveKeyCache<K> liveKeys, TypeSerializer<K> keySerializer) {
    this.liveKeys = liveKeys;
    this.keySerializer = keySerializer;
  }

  /** Lists a key that has text in restored state. */
  void addRestored(K key) {
    restored.add(key);
  }

  /** Lists the key if its event has left it with trees to build. */
  void afterEvent(K key, LiveKey live, boolean wasQueried) {
    if ((wasQueried || !live.awaitsSpareTime) && live.index().hasWork()) {
      Set<K> list = wasQueried ? queried : others;
      live.awaitsSpareTime = true;
      if (list.size() < MAX_KEYS && !list.contains(key)) {
        list.add(keySerializer.copy(key));
      }
    }
  }

  boolean hasWork() {
    return !(queried.isEmpty() && others.isEmpty() && restored.isEmpty());
  }

  /** Does a slice of the work. It changes Flink's current key. */
  void work(KeyContext keySwitch) {
    Set<K> list = !queried.isEmpty() ? queried : !others.isEmpty() ? others : restored;
    K key = list.iterator().next();
    if (list == restored && !liveKeys.budget().hasRoomForTrees(MIN_ROOM_BYTES)) {
      restored.clear();
    } else if (list != restored && !liveKeys.isLive(key)) {
      list.remove(key);
    } else {
      keySwitch.setCurrentKey(key);
      LiveKey live = liveKeys.beginEvent(key);
      if (list == queried) {
        live.expectQueries();
      }
      if (!live.index().work(UNITS_PER_SLICE)) {
        list.remove(key);
        live.awaitsSpareTime = false;
      }
      liveKeys.endEvent();
    }
  }
}
