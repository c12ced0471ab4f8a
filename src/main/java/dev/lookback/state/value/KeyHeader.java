package dev.lookback.state.value;

/**
 * The few numbers of a key that are neither text nor rules. A key exists while it has a header.
 *
 * @param birth the time of its first event; later each time that it is forgotten and comes back
 * @param alerts how many alerts it has had since
 * @param sharedRules the fingerprint of the shared rules that it has started
 * @param quietSince the idle timeout runs from this or the newest record, whichever is later
 * @param wakeAt the time of its timer for absence and the idle timeout
 */
public record KeyHeader(long birth, long alerts, long sharedRules, long quietSince, long wakeAt) {
  /** Counts an alert. */
  public KeyHeader withOneMoreAlert() {
    return new KeyHeader(birth, alerts + 1, sharedRules, quietSince, wakeAt);
  }

  /** Sets the fingerprint. */
  public KeyHeader withSharedRules(long sharedRules) {
    return new KeyHeader(birth, alerts, sharedRules, quietSince, wakeAt);
  }

  /** Sets the start of the quiet. */
  public KeyHeader withQuietSince(long quietSince) {
    return new KeyHeader(birth, alerts, sharedRules, quietSince, wakeAt);
  }

  /** Sets the time of the timer. */
  public KeyHeader withWakeAt(long wakeAt) {
    return new KeyHeader(birth, alerts, sharedRules, quietSince, wakeAt);
  }
}
