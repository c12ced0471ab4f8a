package dev.lookback.state.value;

/**
 * The few numbers of a key that are neither text nor rules. A key exists while it has a header.
 *
 * @param createdAt the time of its first event; later each time that it is forgotten and comes back
 * @param alerts how many alerts it has had since
 * @param sharedRules the fingerprint of the shared rules that it has started
 * @param idleSince the idle timeout runs from this or the newest record, whichever is later
 * @param timerAt the time of its timer for absence and the idle timeout
 */
public record KeyHeader(
    long createdAt, long alerts, long sharedRules, long idleSince, long timerAt) {
  /** Counts an alert. */
  public KeyHeader withOneMoreAlert() {
    return new KeyHeader(createdAt, alerts + 1, sharedRules, idleSince, timerAt);
  }

  /** Sets the fingerprint. */
  public KeyHeader withSharedRules(long sharedRules) {
    return new KeyHeader(createdAt, alerts, sharedRules, idleSince, timerAt);
  }

  /** Sets the start of the quiet. */
  public KeyHeader withIdleSince(long idleSince) {
    return new KeyHeader(createdAt, alerts, sharedRules, idleSince, timerAt);
  }

  /** Sets the time of the timer. */
  public KeyHeader withTimerAt(long timerAt) {
    return new KeyHeader(createdAt, alerts, sharedRules, idleSince, timerAt);
  }
}
