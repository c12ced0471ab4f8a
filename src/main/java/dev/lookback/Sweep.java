package dev.lookback;

import dev.lookback.index.cost.Slice;
import dev.lookback.state.StateKind;
import dev.lookback.state.keyed.LiveKey;
import dev.lookback.state.value.AllKeysSnapshot.Open;
import dev.lookback.state.value.ReplyPart;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.function.Consumer;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.jspecify.annotations.Nullable;

/**
 * Visits every key of a subtask, a slice at a time, so that each takes the commands for all keys
 * that are due. A key that has an event first has caught up by itself, and is passed over. Commands
 * that become due during a sweep share the next.
 */
final class Sweep<K> {
  /** A sweep waits while this many busy keys are still working on its commands. */
  private static final int MAX_BUSY_KEYS = 4;

  private final LookbackFunction<K> function;
  private final AllKeysCommands<K> commands;
  private final KeyedStateBackend<K> backend;
  private final BitSet groups = new BitSet();
  private final int groupCount;
  private final Consumer<K> visit;
  private final Consumer<ReplyPart<K>> out;

  /** The keys that are left; null between sweeps. */
  private @Nullable Deque<K> unvisited;

  /** The number of the sweep's last command. */
  private long target;

  private long watermarkAtStart;

  /** The watermark that the results of the open commands are still ahead of. */
  private long heldAt = Long.MIN_VALUE;

  /** {@code visit} does a slice of a key's work, after it has added the commands that are due. */
  Sweep(
      LookbackFunction<K> function,
      KeyedStateBackend<K> backend,
      TaskInfo task,
      Consumer<K> visit,
      Consumer<ReplyPart<K>> out) {
    this.function = function;
    this.commands = function.allKeys();
    this.backend = backend;
    this.visit = visit;
    this.out = out;
    groupCount = task.getMaxNumberOfParallelSubtasks();
    KeyGroupRangeAssignment.computeKeyGroupRangeForOperatorIndex(
            groupCount, task.getNumberOfParallelSubtasks(), task.getIndexOfThisSubtask())
        .forEach(groups::set);
  }

  /** Returns how many commands are due and not finished. */
  int dueCount() {
    return commands.hasOpen() ? commands.dueBy(function.watermark()).size() : 0;
  }

  /** Returns how far the operator may pass on a watermark that its input has reached. */
  long allowed(long reached) {
    heldAt = commands.hasOpen() && !commands.dueBy(reached).isEmpty() ? heldAt : reached;
    return heldAt;
  }

  /** Returns whether {@link #advance} can do anything before a busy key has had its turn. */
  boolean canAdvance() {
    return unvisited == null
        ? dueCount() > 0
        : busyKeys() < (unvisited.isEmpty() ? 1 : MAX_BUSY_KEYS);
  }

  /** Goes on with the sweep, which {@link #canAdvance}. */
  void advance(Slice slice) {
    Deque<K> keys = unvisited != null ? unvisited : begin();
    while (!keys.isEmpty() && busyKeys() < MAX_BUSY_KEYS) {
      visit.accept(keys.remove());
      if (slice.isOver()) {
        break;
      }
    }
    if (keys.isEmpty() && busyKeys() == 0) {
      unvisited = null;
      heldAt = Math.max(heldAt, watermarkAtStart);
      for (Open open : List.copyOf(commands.dueBy(Long.MAX_VALUE).headMap(target, true).values())) {
        commands.finish(open, groups, groupCount, out);
      }
    }
    sendTallies();
  }

  void sendTallies() {
    commands.sendTallies(groupCount, out);
  }

  private Deque<K> begin() {
    watermarkAtStart = function.watermark();
    NavigableMap<Long, Open> due = commands.dueBy(watermarkAtStart);
    target = due.lastKey();
    Deque<K> keys = new ArrayDeque<>();
    if (due.values().stream().anyMatch(Open::concernsKeys)) {
      keys.addAll(BackgroundWork.keysOf(backend, StateKind.KEY_HEADER, Long.MAX_VALUE));
      // A busy key may have no header yet, if its first record is still waiting.
      keys.addAll(function.liveKeys().busy().keySet());
    }
    unvisited = keys;
    return keys;
  }

  private long busyKeys() {
    Collection<LiveKey> busy = function.liveKeys().busy().values();
    return busy.isEmpty()
        ? 0
        : busy.stream().filter(live -> live.work().oldestAllKeys() <= target).count();
  }
}
