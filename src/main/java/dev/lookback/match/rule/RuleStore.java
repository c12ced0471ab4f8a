package dev.lookback.match.rule;

import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.count.GroupStore;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Durable storage for one key's rules and their progress. It is updated on every change, so each
 * operation writes only a small value.
 */
public interface RuleStore {
  /**
   * A rule's progress, except for the records that it remembers.
   *
   * @param heldBack how many firings the cooldown has held back since the last alert
   * @param cooldownUntil the end of the cooldown; {@code Long.MIN_VALUE} if none has begun
   * @param deadline when absence will be reported; {@link EpochMillis#NEVER} if it will not
   * @param unlisted how many matching records count toward the threshold without being stored
   * @param hasGroups whether the rest of the progress is in {@link #groups}. The deadline is then
   *     their next one.
   */
  record Progress(
      long heldBack, long cooldownUntil, long deadline, int unlisted, boolean hasGroups) {
    /** The progress of a new rule, which is not stored. */
    public static final Progress NONE = new Progress(0, Long.MIN_VALUE, EpochMillis.NEVER, 0);

    /** Creates the progress of a rule without groups. */
    public Progress(long heldBack, long cooldownUntil, long deadline, int unlisted) {
      this(heldBack, cooldownUntil, deadline, unlisted, false);
    }
  }

  /** Returns the key's own rules. */
  Map<String, Rule> rules();

  /** Adds or replaces a rule. */
  void putRule(String id, Rule rule);

  /** Removes a rule, but not its progress. */
  void removeRule(String id);

  /** Returns the progress of each rule, own or shared, that has any. */
  Map<String, Progress> progress();

  /** Sets a rule's progress. */
  void putProgress(String id, Progress progress);

  /** Returns a new map of what each rule that can be costly owes. */
  Map<String, RuleCosts.Cost> costs();

  /** Sets what a rule owes. */
  void putCost(String id, RuleCosts.Cost cost);

  /** Forgets what a rule owes. */
  void removeCost(String id);

  /** Visits each remembered record with its rule's id, in any order. */
  void forEachRemembered(BiConsumer<String, Hit> visitor);

  /** Remembers a matching record by its hit. */
  void remember(String id, Hit hit);

  /** Returns the hit of a remembered record. */
  Hit recall(String id, long recordNumber);

  /** Forgets a remembered record. */
  void forget(String id, long recordNumber);

  /** Returns the store of a rule's groups. */
  GroupStore groups(String id);

  /** Gives back the heap of whatever the store has cached. */
  void close();
}
