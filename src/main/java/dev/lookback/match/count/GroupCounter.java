package dev.lookback.match.count;

import static dev.lookback.match.EpochMillis.NEVER;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.count.GroupStore.Stored;
import dev.lookback.match.count.Remembered.Shown;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs one rule's threshold, cooldown and absence for each of its groups.
 *
 * @param holdsBack false for a look-back, which reports every firing and lets only its last one
 *     start a cooldown
 */
public record GroupCounter(Rule rule, GroupTable table, boolean holdsBack) {
  /**
   * A firing that the cooldown has not held back. {@code firings} includes the earlier ones that it
   * has.
   */
  public record Fired(
      Map<String, @Nullable String> group, long timestamp, long firings, List<Shown> shown) {}

  /** Returns whether a rule counts in groups. One with only {@code distinct} has a single group. */
  public static boolean isNeededBy(Rule rule) {
    return !rule.groupBy().isEmpty() || (rule.distinct() != null && rule.absentFor() == null);
  }

  /**
   * Counts a matching record toward its group's threshold. {@link #prune} must follow.
   *
   * @param hit makes the record's hit, or gives null if hits are made later
   * @param work receives the units of work that grow with the size of the group
   */
  public @Nullable Fired count(
      GroupedRecord record, Supplier<@Nullable Hit> hit, LongConsumer work) {
    long time = record.span().timestamp();
    long touch = table.touch(time);
    Stored old = table.get(record.key());
    Group group = unspent(old);
    work.accept(WorkBudget.REMEMBERED * group.remembered().times().length);
    Remembered counted = group.remembered().count(rule, time, record.distinct());
    Supplier<Shown> shown = () -> new Shown(record.span().number(), time, 0, hit.get());
    if (counted.size() >= rule.threshold()) {
      long firings = fire(record.key(), old, group, touch, time);
      return firings == 0
          ? null
          : new Fired(record.group(), time, firings, counted.shownWith(shown.get()));
    }
    table.put(
        rule,
        record.key(),
        old,
        new Group(
            touch,
            group.heldBack(),
            group.cooldownUntil(),
            NEVER,
            counted.show(rule, shown.get()),
            group.values()));
    return null;
  }

  /** Makes a record's group expected until at least this deadline. {@link #prune} must follow. */
  public void expect(GroupedRecord record, long deadline) {
    long touch = table.touch(record.span().timestamp());
    Stored old = table.get(record.key());
    Group group = unspent(old);
    long later = group.deadline() == NEVER ? deadline : Math.max(group.deadline(), deadline);
    table.put(
        rule,
        record.key(),
        old,
        new Group(
            touch,
            group.heldBack(),
            group.cooldownUntil(),
            later,
            Remembered.NONE,
            record.group()));
  }

  /** Removes spent groups, and returns how many others were forgotten because of the limit. */
  public int prune(int limit) {
    return table.prune(rule, limit);
  }

  /** Handles {@link GroupTable#nextDeadline}, which has come. It may turn out to have moved. */
  public @Nullable Fired fireNextDeadline() {
    GroupKey key = table.nextDue();
    Stored old = key == null ? null : table.get(key);
    if (key == null || old == null) {
      return null;
    }
    Group group = old.group();
    if (old.byDeadline() < group.deadline()) {
      table.requeue(rule, key, old);
      return null;
    }
    long firings = fire(key, old, group, group.touch(), group.deadline());
    Stored cooling = table.get(key);
    if (cooling != null) {
      table.requeue(rule, key, cooling);
    }
    return firings == 0 ? null : new Fired(group.values(), group.deadline(), firings, List.of());
  }

  /** Returns the firings to report, or 0 if the cooldown holds this one back. */
  private long fire(GroupKey key, @Nullable Stored old, Group group, long touch, long time) {
    boolean isHeld = holdsBack && time < group.cooldownUntil();
    Duration cooldown = rule.cooldown();
    long cooldownUntil =
        isHeld || cooldown == null ? group.cooldownUntil() : EpochMillis.after(time, cooldown);
    table.put(
        rule,
        key,
        old,
        new Group(
            touch,
            isHeld ? group.heldBack() + 1 : 0,
            cooldownUntil,
            NEVER,
            Remembered.NONE,
            Group.NEW.values()));
    return isHeld ? 0 : group.heldBack() + 1;
  }

  /** A spent group counts as forgotten, whether or not it has been removed yet. */
  private Group unspent(@Nullable Stored old) {
    return old == null || table.isSpent(rule, old.group()) ? Group.NEW : old.group();
  }
}
