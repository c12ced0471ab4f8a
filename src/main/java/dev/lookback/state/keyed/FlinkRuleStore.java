package dev.lookback.state.keyed;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.count.GroupStore;
import dev.lookback.match.rule.RuleCosts;
import dev.lookback.match.rule.RuleStore;
import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.heap.HeapBudget;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.flink.api.common.state.MapState;
import org.jspecify.annotations.Nullable;

/** The current key's rules and progress in Flink state. */
final class FlinkRuleStore implements RuleStore {
  private final KeyedStates states;

  /** False for a key that is known to have no state, which saves opening three iterators. */
  private final boolean existed;

  private final HeapBudget budget;

  /** Made when a rule first has groups. */
  private @Nullable GroupCache groupCache;

  FlinkRuleStore(KeyedStates states, HeapBudget budget, boolean existed) {
    this.budget = budget;
    this.states = states;
    this.existed = existed;
  }

  @Override
  public Map<String, Rule> rules() {
    return readAll(states.rules);
  }

  @Override
  public void putRule(String id, Rule rule) {
    StateAccess.run(() -> states.rules.put(id, rule));
  }

  @Override
  public void removeRule(String id) {
    StateAccess.run(() -> states.rules.remove(id));
  }

  @Override
  public Map<String, Progress> progress() {
    return readAll(states.progress);
  }

  @Override
  public void putProgress(String id, Progress progress) {
    if (progress.equals(Progress.NONE)) {
      StateAccess.run(() -> states.progress.remove(id));
    } else {
      StateAccess.run(() -> states.progress.put(id, progress));
    }
  }

  @Override
  public Map<String, RuleCosts.Cost> costs() {
    return readAll(states.ruleCosts);
  }

  @Override
  public void putCost(String id, RuleCosts.Cost cost) {
    StateAccess.run(() -> states.ruleCosts.put(id, cost));
  }

  @Override
  public void removeCost(String id) {
    StateAccess.run(() -> states.ruleCosts.remove(id));
  }

  @Override
  public void forEachRemembered(BiConsumer<String, Hit> visitor) {
    forEach(
        states.remembered,
        (slot, hit) -> visitor.accept(slot.substring(slot.indexOf(':') + 1), hit));
  }

  @Override
  public void remember(String id, Hit hit) {
    StateAccess.run(() -> states.remembered.put(slot(id, hit.recordNumber()), hit));
  }

  @Override
  public Hit recall(String id, long recordNumber) {
    return StateAccess.get(() -> states.remembered.get(slot(id, recordNumber)));
  }

  @Override
  public void forget(String id, long recordNumber) {
    StateAccess.run(() -> states.remembered.remove(slot(id, recordNumber)));
  }

  @Override
  public GroupStore groups(String id) {
    groupCache = groupCache != null ? groupCache : new GroupCache(budget);
    return new FlinkGroupStore(states, groupCache, id);
  }

  @Override
  public void close() {
    if (groupCache != null) {
      groupCache.clear();
    }
  }

  private static String slot(String id, long recordNumber) {
    return recordNumber + ":" + id;
  }

  private <V> Map<String, V> readAll(MapState<String, V> state) {
    Map<String, V> all = new HashMap<>();
    forEach(state, all::put);
    return all;
  }

  private <V> void forEach(MapState<String, V> state, BiConsumer<String, V> visitor) {
    if (existed) {
      StateAccess.get(state::entries).forEach(e -> visitor.accept(e.getKey(), e.getValue()));
    }
  }
}
