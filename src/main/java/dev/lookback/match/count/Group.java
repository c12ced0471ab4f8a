package dev.lookback.match.count;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.EpochMillis;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The progress of one group under one rule.
 *
 * @param touch the number of its latest matching record among those of the rule
 * @param heldBack how many firings the cooldown has held back since its last alert
 * @param cooldownUntil the end of the cooldown; {@code Long.MIN_VALUE} if none has begun
 * @param deadline when its absence will be reported; {@link EpochMillis#NEVER} if it will not
 * @param values what an absence alert shows; empty for other rules, whose alerts have a record to
 *     take them from
 */
public record Group(
    long touch,
    long heldBack,
    long cooldownUntil,
    long deadline,
    Remembered remembered,
    Map<String, @Nullable String> values) {
  static final Group NEW =
      new Group(
          0,
          0,
          Long.MIN_VALUE,
          EpochMillis.NEVER,
          Remembered.NONE,
          Collections.<String, @Nullable String>emptyMap());

  /** Returns a copy whose shown records have their hits. */
  public Group withHits(LongFunction<Hit> hitOfRecord) {
    List<Remembered.Shown> shown =
        remembered.shown().stream()
            .map(each -> each.withHit(hitOfRecord.apply(each.recordNumber())))
            .toList();
    return new Group(
        touch,
        heldBack,
        cooldownUntil,
        deadline,
        new Remembered(remembered.untimed(), remembered.times(), remembered.values(), shown),
        values);
  }

  /** Returns when it has no more effect if no record comes, or {@link EpochMillis#NEVER}. */
  long endsAt(Rule rule) {
    long ends =
        Math.max(
            cooldownUntil, deadline != EpochMillis.NEVER ? deadline : remembered.emptyAt(rule));
    return heldBack > 0 ? EpochMillis.NEVER : ends;
  }

  /** Returns the greatest matched time from which it is forgotten, or {@link EpochMillis#NEVER}. */
  long spentAt(Rule rule) {
    return deadline != EpochMillis.NEVER ? EpochMillis.NEVER : endsAt(rule);
  }
}
