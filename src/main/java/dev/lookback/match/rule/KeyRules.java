package dev.lookback.match.rule;

import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Window;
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

/** The rules in force for one key: its own, and the shared ones that those do not override. */
public final class KeyRules {
  private final RuleSet shared;
  private final RuleSet own;
  private final RuleStore store;
  private final RuleProgress progress;
  private final RuleCosts costs;
  private final CommandLimits limits;

  // Cached by summarize(). Every record needs these values, and computing them would touch a dozen
  // objects, each a likely CPU cache miss.
  private boolean hasOwn;
  private long nextDeadline;
  private long ramBytesUsed;

  /** Loads a key's rules and progress. */
  public KeyRules(RuleSet shared, RecordMatcherPool pool, RuleStore store, CommandLimits limits) {
    this.shared = shared;
    this.own = new RuleSet(pool, store.rules());
    this.store = store;
    this.progress = new RuleProgress(store);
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

  /** Returns the look-back that {@link #watch} needs for a rule that has passed {@link #check}. */
  public LookBack lookBack(String id, Rule rule, Window window) {
    return new LookBack(id, rule, window, limits.queryWork(), startsAfresh(id, rule));
  }

  /**
   * Adds or replaces the rule of a look-back that has ended. Adding an equal rule again changes
   * nothing, unless it is suspended.
   *
   * @param time when the rule takes effect
   * @throws RejectedException if the look-back exceeded the work budget; nothing has then changed
   */
  public void watch(LookBack lookBack, long time, Consumer<Firing> out) {
    String id = lookBack.id();
    Rule rule = lookBack.rule();
    if (startsAfresh(id, rule)) {
      progress.start(id, rule, time, lookBack.result(), out);
      costs.reset(id);
    } else if (own.get(id) != null) {
      return;
    }
    store.putRule(id, rule);
    own.put(id, rule);
    summarize();
  }

  /**
   * Removes the key's own rule, if it has one. A shared rule with the same id then applies again,
   * without a look-back. It starts afresh, unless it equals the removed rule.
   */
  public void unwatch(String id, long time) {
    Rule removed = own.get(id);
    if (removed == null) {
      return;
    }
    store.removeRule(id);
    own.remove(id);
    Rule uncovered = shared.get(id);
    if (uncovered == null) {
      progress.reset(id);
      costs.reset(id);
    } else if (!uncovered.equals(removed)) {
      costs.reset(id);
      progress.start(id, uncovered, time, LookBackResult.NOTHING, firing -> {});
    }
    summarize();
  }

  /**
   * Returns the look-backs that {@link #adoptShared} needs for the shared rules that are new to the
   * key.
   */
  public List<LookBack> sharedLookBacks(Collection<String> newIds, Window window) {
    return newIds.stream()
        .filter(id -> own.get(id) == null)
        .map(id -> new LookBack(id, inForce(id), window, limits.queryWork(), true))
        .toList();
  }

  /**
   * Starts the shared rules whose look-backs have ended, and drops the progress of those that the
   * job no longer has. If a rule's look-back exceeded the work budget, the rule is reported to
   * {@code tooCostly} and starts without it.
   */
  public void adoptShared(
      List<LookBack> lookBacks,
      long time,
      Consumer<Firing> out,
      BiConsumer<String, RejectedException> tooCostly) {
    for (String id : idsWithState()) {
      if (own.get(id) == null && shared.get(id) == null) {
        progress.reset(id);
        costs.reset(id);
      }
    }
    for (LookBack lookBack : lookBacks) {
      LookBackResult found = LookBackResult.NOTHING;
      try {
        found = lookBack.result();
      } catch (RejectedException e) {
        tooCostly.accept(lookBack.id(), e);
      }
      progress.start(lookBack.id(), lookBack.rule(), time, found, out);
      costs.reset(lookBack.id());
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
   * @param tooCostly receives the id of each rule that has just become too costly, by {@link
   *     RuleCosts}
   */
  public void evaluate(
      long timestamp,
      long now,
      byte[] framed,
      Window window,
      Consumer<Firing> out,
      Consumer<String> tooCostly) {
    int reach = Math.max(shared.prepare(), hasOwn ? own.prepare() : 0);
    ArrivingRecord record = ArrivingRecord.after(window, reach, timestamp, framed);
    // Sorted by id, so that the order of alerts does not depend on which matcher holds which rule.
    Map<String, Occurrence> matched = new TreeMap<>();
    Set<String> overdrawn = new TreeSet<>();
    shared.evaluate(
        record,
        (id, occurrence) -> {
          if (own.get(id) == null) {
            matched.put(id, occurrence);
          }
        },
        (id, units) -> own.get(id) == null && charge(id, record, units, overdrawn));
    if (hasOwn) {
      own.evaluate(record, matched::put, (id, units) -> charge(id, record, units, overdrawn));
    }
    for (String id : overdrawn) {
      if (costs.isSuspended(id)) {
        progress.reset(id);
        summarize();
      }
      tooCostly.accept(id);
    }
    if (limits.ruleWorkPerByte() != null && !matched.isEmpty()) {
      matched.keySet().removeIf(costs::isSuspended);
    }
    if (!matched.isEmpty()) {
      matched.forEach(
          (id, occurrence) ->
              progress.matched(
                  id, inForce(id), record.span(), now, () -> record.hit(occurrence), out));
      summarize();
    }
  }

  /** Returns when the next absence is due, or {@link EpochMillis#NEVER}. */
  public long nextDeadline() {
    return nextDeadline;
  }

  /** Reports the absence that is due at {@link #nextDeadline}. */
  public void fireNextDeadline(Consumer<Firing> out) {
    progress.fireNextDeadline(this::inForce, out);
    summarize();
  }

  /** Sends the list of the rules in force, in as many parts as it needs. */
  public <K> void list(K key, String commandId, Consumer<? super RuleList<K>> out) {
    Map<String, RuleList.Entry> entries = new TreeMap<>();
    shared.rules().forEach((id, rule) -> entries.put(id, new RuleList.Entry(id, rule, true)));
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

  /** Gives the key's matchers back to the pool. */
  public void close() {
    own.close();
  }

  private boolean startsAfresh(String id, Rule rule) {
    return !rule.equals(own.get(id) != null ? own.get(id) : shared.get(id))
        || costs.isSuspended(id);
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
    return rule != null ? rule : Objects.requireNonNull(shared.get(id), id);
  }
}
