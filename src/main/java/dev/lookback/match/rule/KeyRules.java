package dev.lookback.match.rule;

import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.index.cost.Slice;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Window;
import dev.lookback.match.count.GroupCounter;
import dev.lookback.match.count.GroupedRecord;
import dev.lookback.match.message.MessageSize;
import dev.lookback.match.message.MessageSplitter;
import dev.lookback.match.query.CommandLimits;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rules in force for one key: its own, and the shared ones that those do not override. */
public final class KeyRules {
  private final SharedRuleSet shared;
  private final RuleSet own;
  private final RuleStore store;
  private final RuleProgress progress;
  private final RuleCosts costs;
  private final CommandLimits limits;

  /** The key sees the shared rules as of the command for all keys with this number. */
  private long asOf;

  // Cached by summarize(). Every record needs these values, and computing them would touch a dozen
  // objects, each a likely CPU cache miss.
  private boolean hasOwn;
  private long nextDeadline;
  private long ramBytesUsed;

  /** Loads a key's rules and progress. */
  public KeyRules(
      SharedRuleSet shared, RecordMatcherPool pool, RuleStore store, CommandLimits limits) {
    this.shared = shared;
    this.own = new RuleSet(pool, store.rules());
    this.store = store;
    this.progress = new RuleProgress(store, limits.groups());
    this.costs = new RuleCosts(store, limits.ruleWorkPerByte());
    this.limits = limits;
    summarize();
  }

  /**
   * Checks that a rule may be added.
   *
   * @throws RejectedException if it is not valid, or would take the key past its limits on rules
   */
  public void check(String id, Rule rule) {
    limits.check(rule);
    if (own.get(id) == null && own.rules().size() >= limits.rulesPerKey()) {
      throw new RejectedException(
          "the key has as many rules as lookback.limits.rules allows ("
              + limits.rulesPerKey()
              + ")");
    }
    if (own.compiledBytesWith(id, rule) > limits.ruleBytesPerKey()) {
      throw new RejectedException(
          "the key's rules would take more heap than lookback.limits.rule-memory allows ("
              + limits.ruleBytesPerKey()
              + " bytes)");
    }
  }

  /** Sets the last command for all keys that the key has taken. */
  public void seeSharedAsOf(long number) {
    asOf = number;
  }

  /**
   * Returns the look-back that {@link #watch} needs for a rule that has passed {@link #check}.
   *
   * @param time when the rule takes effect
   */
  public LookBack lookBack(String id, Rule rule, Window window, long time) {
    boolean goesOn = rule.equals(own.get(id) != null ? own.get(id) : interchangeable(id));
    return lookBack(
        new LookBack.Task(id, rule, time, !goesOn || costs.isSuspended(id), false), window);
  }

  /**
   * Adds or replaces the rule of a look-back that has ended. Adding an equal rule again changes
   * nothing, unless it is suspended.
   *
   * @throws RejectedException if the look-back exceeded the work budget; nothing has then changed
   */
  public void watch(LookBack lookBack, RuleOutput out) {
    LookBack.Task task = lookBack.task;
    if (lookBack.rejection() != null) {
      throw lookBack.rejection();
    }
    if (task.startsAfresh() || own.get(task.id()) == null) {
      start(lookBack, out);
      store.putRule(task.id(), task.rule());
      own.put(task.id(), task.rule());
      summarize();
    }
  }

  /**
   * Removes the key's own rule, if it has one. A shared rule with the same id then applies again,
   * without a look-back.
   *
   * @return false if the slice ended among the rule's groups; call again
   */
  public boolean unwatch(String id, long time, Slice slice, RuleOutput out) {
    Rule removed = own.get(id);
    if (removed == null) {
      return true;
    }
    if (!removed.equals(interchangeable(id))
        && !uncover(id, shared.get(id, asOf), time, slice, out)) {
      return false;
    }
    store.removeRule(id);
    own.remove(id);
    summarize();
    return true;
  }

  /**
   * Takes a command that removes a rule for all keys. A rule of the settings with the same id then
   * applies again, without a look-back.
   *
   * @return false if the slice ended among the rule's groups; call again
   */
  public boolean unwatchShared(String id, long time, Slice slice, RuleOutput out) {
    boolean isUnchanged =
        own.get(id) != null || Objects.equals(shared.get(id, asOf), shared.configured(id));
    return isUnchanged || uncover(id, shared.configured(id), time, slice, out);
  }

  /**
   * Returns the look-back that {@link #adoptShared} needs for a command that adds a rule for all
   * keys.
   */
  public LookBack sharedLookBack(String id, Rule rule, Window window, long time) {
    boolean startsAfresh =
        own.get(id) == null && (!rule.equals(shared.get(id, asOf)) || costs.isSuspended(id));
    return lookBack(new LookBack.Task(id, rule, time, startsAfresh, true), window);
  }

  /**
   * Returns the look-backs that {@link #adoptShared} needs for rules of the settings that are new
   * to the key.
   */
  public List<LookBack> configuredLookBacks(Collection<String> newIds, Window window, long time) {
    return newIds.stream()
        .filter(id -> own.get(id) == null && !shared.isCommanded(id, asOf))
        .map(id -> lookBack(new LookBack.Task(id, inForce(id), time, true, true), window))
        .toList();
  }

  /** Starts the absence rules for a new key, given the ids of those in the settings. */
  public void startSharedAbsences(Collection<String> configuredIds, long time, RuleOutput out) {
    Stream.concat(configuredIds.stream(), shared.commandedAbsenceIds(asOf).stream())
        .filter(id -> inForce(id).absentFor() != null)
        .forEach(id -> progress.start(id, inForce(id), time, LookBackResult.NOTHING, out));
    summarize();
  }

  /** Drops the progress of the rules that the job's settings no longer have. */
  public void dropRemoved() {
    for (String id : idsWithState()) {
      if (own.get(id) == null && shared.get(id, asOf) == null) {
        progress.reset(id);
        costs.reset(id);
      }
    }
    summarize();
  }

  /**
   * Starts the shared rules whose look-backs have ended. If a rule's look-back exceeded the work
   * budget, the rule is reported to {@code rejected} and starts without it.
   */
  public void adoptShared(
      List<LookBack> lookBacks, RuleOutput out, BiConsumer<String, RejectedException> rejected) {
    for (LookBack lookBack : lookBacks) {
      RejectedException rejection = lookBack.rejection();
      if (rejection != null) {
        rejected.accept(lookBack.task.id(), rejection);
      }
      start(lookBack, out);
    }
    summarize();
  }

  /** Returns whether any rule is in force. */
  public boolean hasRules() {
    return hasOwn || !shared.isEmpty();
  }

  /**
   * Runs the rules on a record that is about to be appended to the window, and reports any firings.
   *
   * @param now the record's timestamp, or the watermark if the record is behind it
   * @param framed the record's bytes, with what framing added
   */
  public void evaluate(long timestamp, long now, byte[] framed, Window window, RuleOutput out) {
    int reach = Math.max(shared.prepare(), hasOwn ? own.prepare() : 0);
    ArrivingRecord record = ArrivingRecord.after(window, reach, timestamp, framed);
    // Sorted by id, so that the order of alerts does not depend on which matcher holds which rule.
    Map<String, Matched> matched = new TreeMap<>();
    Set<String> overdrawn = new TreeSet<>();
    shared.evaluate(
        record,
        asOf,
        (id, how) -> {
          if (own.get(id) == null) {
            matched.put(id, how);
          }
        },
        (id, units) -> own.get(id) == null && charge(id, record, units, overdrawn));
    if (hasOwn) {
      own.evaluate(record, matched::put, (id, units) -> charge(id, record, units, overdrawn));
    }
    reportOverdrawn(overdrawn, out);
    if (limits.ruleWorkPerByte() != null && !matched.isEmpty()) {
      matched.keySet().removeIf(costs::isSuspended);
    }
    if (!matched.isEmpty()) {
      matched.forEach((id, how) -> count(id, record, how, now, overdrawn, out));
      reportOverdrawn(overdrawn, out);
      summarize();
    }
  }

  /** Returns when the next absence is due, or {@link EpochMillis#NEVER}. */
  public long nextDeadline() {
    return nextDeadline;
  }

  /**
   * Reports the absence that is due at {@link #nextDeadline}, unless that was a group's and has
   * moved.
   */
  public void fireNextDeadline(RuleOutput out) {
    progress.fireNextDeadline(this::inForce, out);
    summarize();
  }

  /** Sends the list of the rules in force, in as many parts as it needs. */
  public <K> void list(K key, String commandId, Consumer<? super RuleList<K>> out) {
    Map<String, RuleList.Entry> entries = new TreeMap<>();
    shared.rules(asOf).forEach((id, rule) -> entries.put(id, new RuleList.Entry(id, rule, true)));
    own.rules().forEach((id, rule) -> entries.put(id, new RuleList.Entry(id, rule, false)));
    MessageSplitter<RuleList.Entry> splitter =
        new MessageSplitter<>(
            (part, more) -> out.accept(new RuleList<>(key, commandId, more, part)));
    entries.values().forEach(entry -> splitter.add(entry, MessageSize.of(entry)));
    splitter.finish();
  }

  /**
   * Returns the time from which, if no further event comes, the key's rule state can be dropped
   * without changing any result. That is when its cooldowns, remembered records and absence
   * deadlines have all run out. It is {@link EpochMillis#NEVER} while the key has a rule of its
   * own.
   */
  public long noEffectFrom() {
    return own.isEmpty() ? progress.noEffectFrom(this::inForce) : EpochMillis.NEVER;
  }

  /** Removes the progress of all rules. Called when the key has reached {@link #noEffectFrom}. */
  public void clearProgress() {
    progress.ids().forEach(progress::reset);
    costs.ids().forEach(costs::reset);
    summarize();
  }

  /** Returns the heap that the key's rules and progress take. The pool counts their matchers. */
  public long ramBytesUsed() {
    return ramBytesUsed;
  }

  /** Returns whether {@link #writeBack} may have something to do. */
  public boolean mayHaveUnwritten() {
    return progress.hasTables();
  }

  /**
   * Writes what the rules' groups hold back. Must be called before a snapshot, and before the key
   * is evicted.
   */
  public void writeBack() {
    progress.writeBack();
  }

  /** Gives the key's matchers back to the pool, and closes its store. */
  public void close() {
    store.close();
    own.close();
  }

  private LookBack lookBack(LookBack.Task task, Window window) {
    return new LookBack(task, window, limits, progress);
  }

  private void start(LookBack ended, RuleOutput out) {
    LookBack.Task task = ended.task;
    if (task.startsAfresh()) {
      progress.start(task.id(), task.rule(), task.time(), ended.result(), out);
      costs.reset(task.id());
    }
  }

  /**
   * Returns the rule that an equal rule of the key's own can take over from, and hand back to, with
   * its progress.
   */
  private @Nullable Rule interchangeable(String id) {
    return shared.isCommanded(id, asOf) ? null : shared.configured(id);
  }

  /**
   * Removes a rule's progress, and starts the rule that it has overridden. Returns false if it has
   * paused.
   */
  private boolean uncover(
      String id, @Nullable Rule overridden, long time, Slice slice, RuleOutput out) {
    if (!progress.clearGroups(id, slice)) {
      return false;
    }
    progress.reset(id);
    costs.reset(id);
    if (overridden != null) {
      progress.start(id, overridden, time, LookBackResult.NOTHING, out);
    }
    summarize();
    return true;
  }

  private void count(
      String id,
      ArrivingRecord record,
      Matched how,
      long now,
      Set<String> overdrawn,
      RuleOutput out) {
    Rule rule = inForce(id);
    if (rule.distinct() == null || how.view().get(rule.distinct()) != null) {
      GroupedRecord grouped =
          GroupCounter.isNeededBy(rule)
              ? GroupedRecord.of(record.span(), how.view(), rule.groupBy(), rule.distinct())
              : null;
      progress.matched(
          id,
          rule,
          record.span(),
          grouped,
          now,
          () -> how.hitIn(record),
          units -> charge(id, record, units, overdrawn),
          out);
    }
  }

  /** Reports the rules that have just become too costly, and empties the set. */
  private void reportOverdrawn(Set<String> overdrawn, RuleOutput out) {
    for (String id : overdrawn) {
      if (costs.isSuspended(id)) {
        progress.reset(id);
        summarize();
      }
      out.tooCostly(id);
    }
    overdrawn.clear();
  }

  /** Charges a rule for work on a record, and returns whether the work may be done. */
  private boolean charge(String id, ArrivingRecord record, long units, Set<String> overdrawn) {
    if (!costs.isSuspended(id) && costs.charge(id, record.span(), units)) {
      overdrawn.add(id);
    }
    return !costs.isSuspended(id);
  }

  private Set<String> idsWithState() {
    Set<String> ids = progress.ids();
    ids.addAll(costs.ids());
    return ids;
  }

  private void summarize() {
    hasOwn = !own.isEmpty();
    nextDeadline = progress.nextDeadline();
    ramBytesUsed = 600 + own.ramBytesUsed() + progress.ramBytesUsed() + costs.ramBytesUsed();
  }

  private Rule inForce(String id) {
    Rule rule = own.get(id);
    return rule != null ? rule : Objects.requireNonNull(shared.get(id, asOf), id);
  }
}
