package dev.lookback.state.value;

/**
 * A key's bookkeeping, apart from its text and rules. A key exists as long as it has a header.
 *
 * @param createdAt the key's creation time, normally the timestamp of its first event. Alert ids
 *     depend on it, so a key that is forgotten after an alert comes back with a later one.
 * @param alerts how many alerts the key has raised since it was created
 * @param sharedRules the fingerprint of the set of shared rules that the key has started
 * @param idleSince the idle timeout is counted from this time or from the newest record's,
 *     whichever is later
 * @param timerAt when the key's timer for absence and the idle timeout fires; {@code
 *     Long.MAX_VALUE} if none is set
 * @param allKeysThrough the number of the last command for all keys that it has taken, or that came
 *     before its creation
 */
public record KeyHeader(
    long createdAt,
    long alerts,
    long sharedRules,
    long idleSince,
    long timerAt,
    long allKeysThrough) {
  /** Returns a copy that counts one more alert. */
  public KeyHeader withOneMoreAlert() {
    return new KeyHeader(createdAt, alerts + 1, sharedRules, idleSince, timerAt, allKeysThrough);
  }

  /** Returns a copy with another fingerprint of the shared rules. */
  public KeyHeader withSharedRules(long sharedRules) {
    return new KeyHeader(createdAt, alerts, sharedRules, idleSince, timerAt, allKeysThrough);
  }

  /** Returns a copy with another start for the idle timeout. */
  public KeyHeader withIdleSince(long idleSince) {
    return new KeyHeader(createdAt, alerts, sharedRules, idleSince, timerAt, allKeysThrough);
  }

  /** Returns a copy with another time for the timer. */
  public KeyHeader withTimerAt(long timerAt) {
    return new KeyHeader(createdAt, alerts, sharedRules, idleSince, timerAt, allKeysThrough);
  }

  /** Returns a copy that has taken the command for all keys with this number. */
  public KeyHeader withAllKeysThrough(long number) {
    return new KeyHeader(createdAt, alerts, sharedRules, idleSince, timerAt, number);
  }
}
