package dev.lookback.match.rule;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.cost.Slice;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.count.GroupCounter;
import dev.lookback.match.count.GroupTable;
import dev.lookback.match.count.GroupedRecord;
import dev.lookback.match.count.ThresholdCounter;
import dev.lookback.match.rule.RuleStore.Progress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the threshold counters, cooldowns and absence deadlines of one key's rules. Every change
 * is written to the store at once, except what a {@link GroupTable} writes back.
 */
final class RuleProgress {
  private record Deadline(long time, String id) {}

  private final RuleStore store;
  private final Map<String, Progress> progress = new HashMap<>();
  private final Map<String, ThresholdCounter> counters = new HashMap<>();

  /** The groups of the rules that have used theirs since the key was loaded. */
  private final Map<String, GroupTable> tables = new HashMap<>();

  private final int maxGroups;
  private final TreeSet<Deadline> deadlines =
      new TreeSet<>(Comparator.comparingLong(Deadline::time).thenComparing(Deadline::id));

  /** The number of listed records in all counters together, for the estimate of heap. */
  private long remembered;

  RuleProgress(RuleStore store, int maxGroups) {
    this.maxGroups = maxGroups;
    this.store = store;
    store.progress().forEach(this::cache);
    store.forEachRemembered(this::load);
  }

  /**
   * Starts a rule at {@code time} from the result of its look-back. That has already replaced the
   * groups, or else they must have been cleared.
   */
  void start(String id, Rule rule, long time, LookBackResult found, RuleOutput out) {
    resetUngrouped(id);
    if (GroupCounter.isNeededBy(rule)) {
      groupsOf(id).alertsSent = 0;
      afterGroupChange(id, found.forgottenGroups(), out);
      return;
    }

    Firing firing = found.firing();
    if (firing != null) {
      out.fired(firing);
    }
    long cooldownUntil = firing == null ? Long.MIN_VALUE : cooldownEnd(rule, firing.timestamp());
    set(id, new Progress(0, cooldownUntil, deadlineFrom(rule, time), found.unlisted()));
    for (Hit hit : found.remembered()) {
      store.remember(id, hit);
      load(id, hit);
    }
  }

  /**
   * Updates a rule's progress for a record that matches it, and reports a firing if one is due.
   *
   * @param now the record's timestamp, or the watermark if the record is behind it
   * @param grouped the record's group, if the rule counts in groups
   * @param hit makes the record's hit, which is not always needed
   * @param work receives the units of work that grow with the size of the record's group
   */
  void matched(
      String id,
      Rule rule,
      RecordSpan record,
      @Nullable GroupedRecord grouped,
      long now,
      Supplier<Hit> hit,
      LongConsumer work,
      RuleOutput out) {
    long time = record.timestamp();
    if (grouped != null) {
      GroupCounter counter = new GroupCounter(rule, groupsOf(id), true);
      if (rule.absentFor() != null) {
        counter.expect(grouped, deadlineAfter(rule, time, now));
      } else {
        report(id, rule, counter.count(grouped, hit, work), out);
      }
      afterGroupChange(id, counter.prune(maxGroups), out);
      return;
    }
    Progress old = progressOf(id);
    if (rule.absentFor() != null) {
      long deadline = deadlineAfter(rule, time, now);
      if (old.deadline() == EpochMillis.NEVER || deadline > old.deadline()) {
        set(id, new Progress(old.heldBack(), old.cooldownUntil(), deadline, 0));
      }
      return;
    }
    ThresholdCounter counter = counterOf(id);
    long[] earlier = counter.count(rule, record.number(), time, number -> forget(id, number));
    if (earlier == null) {
      store.remember(id, hit.get());
      remembered++;
      set(
          id,
          new Progress(old.heldBack(), old.cooldownUntil(), EpochMillis.NEVER, counter.unlisted()));
      return;
    }
    counters.remove(id);
    fire(id, rule, time, () -> hitsOf(id, earlier, hit.get()), out);
    for (long number : earlier) {
      forget(id, number);
    }
  }

  /** Returns when the next absence is due, or {@link EpochMillis#NEVER}. */
  long nextDeadline() {
    return deadlines.isEmpty() ? EpochMillis.NEVER : deadlines.first().time();
  }

  /** Reports the absence that is due next. */
  void fireNextDeadline(Function<String, Rule> rules, RuleOutput out) {
    Deadline due = deadlines.first();
    Rule rule = rules.apply(due.id());
    if (progressOf(due.id()).hasGroups()) {
      report(
          due.id(), rule, new GroupCounter(rule, groupsOf(due.id()), true).fireNextDeadline(), out);
      afterGroupChange(due.id(), 0, out);
    } else {
      fire(due.id(), rule, due.time(), List::of, out);
    }
  }

  GroupTable groupsOf(String id) {
    return tables.computeIfAbsent(id, absent -> new GroupTable(store.groups(id)));
  }

  /** Removes a rule's groups until the slice is over, and returns whether none is left. */
  boolean clearGroups(String id, Slice slice) {
    return !progressOf(id).hasGroups() || groupsOf(id).clear(slice);
  }

  /** Returns whether {@link #writeBack} may have something to do. */
  boolean hasTables() {
    return !tables.isEmpty();
  }

  void writeBack() {
    tables.values().forEach(GroupTable::writeBack);
  }

  /** Removes all of a rule's progress at once. */
  void reset(String id) {
    clearGroups(id, new Slice(new IndexStats(), Long.MAX_VALUE));
    resetUngrouped(id);
    GroupTable table = tables.remove(id);
    if (table != null) {
      table.writeBack();
    }
  }

  private void resetUngrouped(String id) {
    set(id, Progress.NONE);
    ThresholdCounter counter = counters.remove(id);
    if (counter != null) {
      for (long number : counter.listedNumbers()) {
        forget(id, number);
      }
    }
  }

  /** Returns a copy of the ids of the rules that have progress. */
  Set<String> ids() {
    Set<String> ids = new HashSet<>(progress.keySet());
    ids.addAll(counters.keySet());
    return ids;
  }

  /**
   * Returns the time from which, if no further text comes, none of the progress affects a result.
   * It is {@link EpochMillis#NEVER} if a firing is held back or a record is remembered for ever.
   */
  long noEffectFrom(Function<String, Rule> rules) {
    long time = Long.MIN_VALUE;
    for (Map.Entry<String, Progress> entry : progress.entrySet()) {
      Progress each = entry.getValue();
      time =
          Math.max(
              time,
              each.heldBack() > 0
                  ? EpochMillis.NEVER
                  : each.hasGroups()
                      ? groupsOf(entry.getKey()).noEffectFrom()
                      : each.cooldownUntil());
    }
    for (Map.Entry<String, ThresholdCounter> each : counters.entrySet()) {
      time = Math.max(time, each.getValue().emptyAt(rules.apply(each.getKey())));
    }
    return deadlines.isEmpty() ? time : Math.max(time, deadlines.last().time());
  }

  long ramBytesUsed() {
    long bytes =
        200L * (progress.size() + counters.size()) + ThresholdCounter.RAM_BYTES_EACH * remembered;
    for (GroupTable table : tables.values()) {
      bytes += table.ramBytesUsed();
    }
    return bytes;
  }

  private void afterGroupChange(String id, long forgotten, RuleOutput out) {
    GroupTable table = groupsOf(id);
    set(id, new Progress(0, Long.MIN_VALUE, table.nextDeadline(), 0, true));
    if (forgotten > 0) {
      out.forgotGroups(id, forgotten, table.markOverLimit());
    }
  }

  private static void report(
      String id, Rule rule, GroupCounter.@Nullable Fired fired, RuleOutput out) {
    if (fired != null) {
      List<Hit> hits = fired.shown().stream().map(each -> requireNonNull(each.hit())).toList();
      out.fired(
          new Firing(id, rule, fired.timestamp(), fired.firings(), false, hits, fired.group()));
    }
  }

  /** Reports a firing, or only counts it if the rule is in its cooldown. */
  private void fire(String id, Rule rule, long time, Supplier<List<Hit>> hits, RuleOutput out) {
    Progress old = progressOf(id);
    if (time < old.cooldownUntil()) {
      set(id, new Progress(old.heldBack() + 1, old.cooldownUntil(), EpochMillis.NEVER, 0));
    } else {
      out.fired(new Firing(id, rule, time, old.heldBack() + 1, false, hits.get()));
      set(id, new Progress(0, cooldownEnd(rule, time), EpochMillis.NEVER, 0));
    }
  }

  private List<Hit> hitsOf(String id, long[] numbers, Hit last) {
    List<Hit> hits = new ArrayList<>();
    for (long number : numbers) {
      hits.add(store.recall(id, number));
    }
    hits.add(last);
    return hits;
  }

  /** Adds a record that the store remembers to its rule's counter. */
  private void load(String id, Hit hit) {
    counterOf(id).list(hit.recordNumber(), hit.timestamp());
    remembered++;
  }

  private ThresholdCounter counterOf(String id) {
    return counters.computeIfAbsent(id, absent -> new ThresholdCounter(progressOf(id).unlisted()));
  }

  private void forget(String id, long recordNumber) {
    store.forget(id, recordNumber);
    remembered--;
  }

  private Progress progressOf(String id) {
    return progress.getOrDefault(id, Progress.NONE);
  }

  private void set(String id, Progress next) {
    if (!next.equals(progressOf(id))) {
      store.putProgress(id, next);
      cache(id, next);
    }
  }

  private void cache(String id, Progress next) {
    Progress old = next.equals(Progress.NONE) ? progress.remove(id) : progress.put(id, next);
    if (old != null) {
      deadlines.remove(new Deadline(old.deadline(), id));
    }
    if (next.deadline() != EpochMillis.NEVER) {
      deadlines.add(new Deadline(next.deadline(), id));
    }
  }

  private static long cooldownEnd(Rule rule, long time) {
    Duration cooldown = rule.cooldown();
    return cooldown == null ? Long.MIN_VALUE : EpochMillis.after(time, cooldown);
  }

  /**
   * Returns the deadline that a matching record sets. If the record is so late that this has
   * already passed, it counts from the watermark instead. Otherwise each record in a run of late
   * ones would raise an absence alert.
   */
  private static long deadlineAfter(Rule rule, long time, long now) {
    return deadlineFrom(rule, deadlineFrom(rule, time) > now ? time : now);
  }

  static long deadlineFrom(Rule rule, long time) {
    Duration absentFor = rule.absentFor();
    return absentFor == null ? EpochMillis.NEVER : EpochMillis.after(time, absentFor);
  }
}
