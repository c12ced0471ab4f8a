package dev.lookback.state.subtask;

import dev.lookback.match.rule.SharedRuleSet;
import dev.lookback.state.StateKind;
import dev.lookback.state.value.AllKeysSnapshot;
import dev.lookback.state.value.AllKeysSnapshot.Open;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.BroadcastState;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeutils.base.IntSerializer;

/**
 * The commands for all keys that some key of this subtask has yet to take, and the rules that such
 * commands have added.
 *
 * <p>A rescaled job cannot tell which keys were whose. So every subtask then takes up the commands
 * that any had left open, and each key's header says which of them it has taken.
 */
public final class AllKeysLog {
  private final BroadcastState<Integer, AllKeysSnapshot> rulesState;
  private final ListState<AllKeysSnapshot> openState;
  private final TaskInfo task;
  private final NavigableMap<Long, Open> open = new TreeMap<>();

  /** Emptied by {@link #restoreRules}. */
  private final List<SharedRuleSet.Version> restored = new ArrayList<>();

  private long lastReceived;

  public AllKeysLog(OperatorStateStore store, TaskInfo task) throws Exception {
    this.task = task;
    rulesState =
        store.getBroadcastState(
            new MapStateDescriptor<>(
                StateKind.ALL_KEYS_RULES.name(),
                IntSerializer.INSTANCE,
                StateKind.ALL_KEYS_RULES.serializer()));
    openState = SubtaskState.union(store, StateKind.ALL_KEYS_OPEN);
    rulesState.immutableEntries().forEach(entry -> restore(entry.getValue()));
    for (AllKeysSnapshot each : openState.get()) {
      if (each.parallelism() != task.getNumberOfParallelSubtasks()
          || each.subtask() == task.getIndexOfThisSubtask()) {
        restore(each);
      }
    }
    List<Open> merged = List.copyOf(open.values());
    open.clear();
    merged.forEach(this::append);
  }

  public void restoreRules(SharedRuleSet rules) {
    restored.forEach(rules::add);
    restored.clear();
  }

  public long lastReceived() {
    return lastReceived;
  }

  /** Adds the newest command. It is not due before the earlier ones are. */
  public void append(Open next) {
    long dueAt =
        open.isEmpty() ? next.dueAt() : Math.max(next.dueAt(), open.lastEntry().getValue().dueAt());
    open.put(next.number(), new Open(next.numbered(), dueAt, next.watermark(), next.rejection()));
    lastReceived = Math.max(lastReceived, next.number());
  }

  /** Returns the open commands by number. The caller removes those that it has finished. */
  public NavigableMap<Long, Open> open() {
    return open;
  }

  /**
   * Returns a number that the commands that are due by this time have not passed, and all others
   * have.
   */
  public long through(long time) {
    if (!open.isEmpty()) {
      for (Open each : open.values()) {
        if (each.dueAt() > time) {
          return each.number() - 1;
        }
      }
    }
    return lastReceived;
  }

  public void snapshot(SharedRuleSet rules) throws Exception {
    if (lastReceived == 0) {
      return;
    }
    List<SharedRuleSet.Version> versions = rules.versions();
    Set<String> changing =
        open.values().stream().map(each -> each.command().id()).collect(Collectors.toSet());
    rulesState.put(0, snapshotOf(List.of(), versions));
    // Every subtask reads all of these, so they hold only the versions that another may have
    // dropped.
    openState.update(
        List.of(
            snapshotOf(
                List.copyOf(open.values()),
                versions.stream().filter(each -> changing.contains(each.id())).toList())));
  }

  private AllKeysSnapshot snapshotOf(List<Open> commands, List<SharedRuleSet.Version> versions) {
    return new AllKeysSnapshot(
        task.getIndexOfThisSubtask(),
        task.getNumberOfParallelSubtasks(),
        lastReceived,
        commands,
        versions);
  }

  private void restore(AllKeysSnapshot snapshot) {
    lastReceived = Math.max(lastReceived, snapshot.lastReceived());
    restored.addAll(snapshot.versions());
    snapshot
        .open()
        .forEach(
            each ->
                open.merge(
                    each.number(),
                    each,
                    (one, other) -> one.dueAt() >= other.dueAt() ? one : other));
  }
}
