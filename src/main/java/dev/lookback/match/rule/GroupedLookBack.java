package dev.lookback.match.rule;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.index.cost.Slice;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.count.GroupCounter;
import dev.lookback.match.count.GroupKey;
import dev.lookback.match.count.GroupStore;
import dev.lookback.match.count.GroupTable;
import dev.lookback.match.count.GroupedRecord;
import dev.lookback.match.count.HeapGroupStore;
import dev.lookback.match.query.RecordCheck;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The look-back of a rule with groups. It counts on the heap. Then it stores the groups and sends
 * an alert for each that fired, which can be too much for one slice. If a restore makes it start
 * over, it leaves out the alerts that it has sent.
 */
final class GroupedLookBack implements LookBackCount {
  private final LookBack.Task task;
  private final RecordCheck check;
  private final WorkBudget budget;
  private final int maxGroups;
  private final GroupTable target;
  private final HeapGroupStore found = new HeapGroupStore();
  private final GroupCounter counter;

  /**
   * The last firing of each group, with the number of all its firings, in the order of those last
   * ones.
   */
  private final Map<GroupKey, GroupCounter.Fired> fired = new LinkedHashMap<>();

  /** The same groups, with the one that matched longest ago first. */
  private final Set<GroupKey> firedByMatch = new LinkedHashSet<>();

  private long forgotten;
  private Iterator<Map.Entry<GroupKey, GroupStore.Stored>> unstored = Collections.emptyIterator();
  private Iterator<GroupCounter.Fired> unsent = Collections.emptyIterator();
  private long alertsMade;

  GroupedLookBack(
      LookBack.Task task, RecordCheck check, WorkBudget budget, int maxGroups, GroupTable target) {
    this.task = task;
    this.check = check;
    this.budget = budget;
    this.maxGroups = maxGroups;
    this.target = target;
    counter = new GroupCounter(task.rule(), new GroupTable(found), false);
  }

  @Override
  public void count(RecordSpan record, Slice slice) {
    Rule rule = task.rule();
    GroupedRecord grouped = check.groupOf(record, rule.groupBy(), rule.distinct(), slice);
    if (rule.absentFor() != null) {
      counter.expect(grouped, RuleProgress.deadlineFrom(rule, task.time()));
    } else {
      remember(
          grouped.key(), counter.count(grouped, () -> null, units -> check.charge(units, slice)));
    }
    forgotten += counter.prune(maxGroups);
  }

  private void remember(GroupKey key, GroupCounter.@Nullable Fired firing) {
    if (firedByMatch.remove(key) || firing != null) {
      firedByMatch.add(key);
    }
    if (firing == null) {
      return;
    }
    GroupCounter.Fired earlier = fired.remove(key);
    fired.put(
        key,
        new GroupCounter.Fired(
            firing.group(),
            firing.timestamp(),
            earlier == null ? 1 : earlier.firings() + 1,
            firing.shown()));
    if (fired.size() > maxGroups) {
      // Its cooldown goes with its alert, or it would hold back the group's next alerts as well.
      GroupKey oldest = firedByMatch.iterator().next();
      firedByMatch.remove(oldest);
      fired.remove(oldest);
      counter.table().forget(oldest);
      forgotten++;
    }
  }

  @Override
  public void chargeForResult() {
    budget.spend((long) found.groups().size() + fired.size(), WorkBudget.STORED_GROUP);
    unstored = found.groups().entrySet().iterator();
    unsent = fired.values().iterator();
  }

  @Override
  public @Nullable LookBackResult conclude(Slice slice, RuleOutput out) {
    target.continueFrom(counter.table());
    while (unstored.hasNext() || unsent.hasNext()) {
      if (unstored.hasNext()) {
        Map.Entry<GroupKey, GroupStore.Stored> next = unstored.next();
        target.add(
            task.rule(),
            next.getKey(),
            next.getValue().group().withHits(number -> check.hitOf(number, slice)),
            slice);
      } else {
        send(unsent.next(), slice, out);
      }
      if (slice.isOver()) {
        return null;
      }
    }
    return new LookBackResult(null, List.of(), 0, forgotten);
  }

  private void send(GroupCounter.Fired last, Slice slice, RuleOutput out) {
    if (++alertsMade > target.alertsSent) {
      List<Hit> hits =
          last.shown().stream().map(each -> check.hitOf(each.recordNumber(), slice)).toList();
      out.fired(
          new Firing(
              task.id(), task.rule(), last.timestamp(), last.firings(), true, hits, last.group()));
      target.alertsSent = alertsMade;
      slice.spend(WorkBudget.STORED_GROUP);
    }
  }
}
