package dev.lookback;

import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/**
 * Builds the missing trees of keys that are being queried, which new text alone would be slow to
 * pay for after a restore and would never pay for on a quiet key. The work comes in short slices on
 * processing-time timers, for a few keys at a time, so events and checkpoints get in between.
 */
final class BuildTimers<K> {
  /** A few milliseconds' work. */
  private static final long UNITS_PER_SLICE = 1 << 20;

  private static final int MAX_KEYS = 4;

  private final TypeSerializer<K> keySerializer;

  /** When each key that is being served has its next slice. */
  private final Map<K, Long> dueAt = new HashMap<>();

  BuildTimers(TypeSerializer<K> keySerializer) {
    this.keySerializer = keySerializer;
  }

  void afterQuery(EventContext<K> context) {
    if (dueAt.size() < MAX_KEYS
        && !dueAt.containsKey(context.key())
        && context.live().index().hasWork()) {
      schedule(context);
    }
  }

  /** Runs the key's slice if it is due, whichever of its timers has fired. */
  void onProcessingTime(EventContext<K> context, long time) {
    Long due = dueAt.get(context.key());
    if (due != null && due <= time) {
      dueAt.remove(context.key());
      context.live().expectQueries();
      if (context.live().index().work(UNITS_PER_SLICE)) {
        schedule(context);
      }
    }
  }

  private void schedule(EventContext<K> context) {
    long due = context.timers().currentProcessingTime() + 1;
    dueAt.put(keySerializer.copy(context.key()), due);
    context.timers().registerProcessingTimeTimer(due);
  }
}
