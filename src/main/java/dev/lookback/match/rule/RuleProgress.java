package dev.lookback.match.rule;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.RecordSpan;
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
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Tracks the threshold counters, cooldowns and absence deadlines of one key's rules. Every change
 * is written to the store at once.
 */
final class RuleProgress {
  private record Deadline(long time, String id) {}

  private final RuleStore store;
  private final Map<String, Progress> progress = new HashMap<>();
  private final Map<String, ThresholdCounter> counters = new HashMap<>();
  private final TreeSet<Deadline> deadlines =
      new TreeSet<>(Comparator.comparingLong(Deadline::time).thenComparing(Deadline::id));

  /** The number of listed records in all counters together, for the estimate of heap. */
  private long remembered;

  RuleProgress(RuleStore store) {
    this.store = store;
    store.progress().forEach(this::cache);
    store.forEachRemembered(this::load);
  }

  /** Resets a rule's progress, and starts it at {@code time} from the result of its look-back. */
  void start(String id, Rule rule, long time, LookBackResult found, Consumer<Firing> out) {
    reset(id);

    Firing firing = found.firing();
    if (firing != null) {
      out.accept(firing);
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
   * @param hit makes the record's hit, which is not always needed
   */
  void matched(
      String id, Rule rule, RecordSpan record, long now, Supplier<Hit> hit, Consumer<Firing> out) {
    long time = record.timestamp();
    Progress old = progressOf(id);
    if (rule.absentFor() != null) {
      // If the record is so late that its deadline has already passed, count from the watermark
      // instead. Otherwise each record in a run of late ones would raise an absence alert.
      long deadline = deadlineFrom(rule, deadlineFrom(rule, time) > now ? time : now);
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
  void fireNextDeadline(Function<String, Rule> rules, Consumer<Firing> out) {
    Deadline due = deadlines.first();
    fire(due.id(), rules.apply(due.id()), due.time(), List::of, out);
  }

  void reset(String id) {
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
    for (Progress each : progress.values()) {
      time = Math.max(time, each.heldBack() > 0 ? EpochMillis.NEVER : each.cooldownUntil());
    }
    for (Map.Entry<String, ThresholdCounter> each : counters.entrySet()) {
      time = Math.max(time, each.getValue().emptyAt(rules.apply(each.getKey())));
    }
    return deadlines.isEmpty() ? time : Math.max(time, deadlines.last().time());
  }

  long ramBytesUsed() {
    return 200L * (progress.size() + counters.size())
        + ThresholdCounter.RAM_BYTES_EACH * remembered;
  }

  /** Reports a firing, or only counts it if the rule is in its cooldown. */
  private void fire(
      String id, Rule rule, long time, Supplier<List<Hit>> hits, Consumer<Firing> out) {
    Progress old = progressOf(id);
    if (time < old.cooldownUntil()) {
      set(id, new Progress(old.heldBack() + 1, old.cooldownUntil(), EpochMillis.NEVER, 0));
    } else {
      out.accept(new Firing(id, rule, time, old.heldBack() + 1, false, hits.get()));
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

  private static long deadlineFrom(Rule rule, long time) {
    Duration absentFor = rule.absentFor();
    return absentFor == null ? EpochMillis.NEVER : EpochMillis.after(time, absentFor);
  }
}
