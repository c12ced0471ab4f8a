package dev.lookback;

import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/**
 * Builds the missing trees of keys that are being queried, for a function that is wired by hand and
 * so has no {@link SpareTimeBuilds}. Trees are otherwise built a little with each new record, which
 * is slow after a restore and never happens for a key that gets no text.
 *
 * <p>The work runs in short slices on processing-time timers, for a few keys at a time, so that
 * events and checkpoints are handled between the slices.
 */
final class BuildTimers<K> {
  /** The build work in one slice, which takes a few milliseconds. */
  private static final long UNITS_PER_SLICE = 1 << 20;

  /** The most keys that may have a slice scheduled at once. */
  private static final int MAX_KEYS = 4;

  private final TypeSerializer<K> keySerializer;

  /** The processing time of the next slice, for each key that has one scheduled. */
  private final Map<K, Long> dueAt = new HashMap<>();

  BuildTimers(TypeSerializer<K> keySerializer) {
    this.keySerializer = keySerializer;
  }

  /**
   * Schedules a slice for a key that was just queried, if it lacks trees and there is a free place.
   */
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
