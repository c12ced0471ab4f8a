package dev.lookback.state.value;

import dev.lookback.event.Query;

/**
 * A query that has taken effect but is not yet answered, with the bounds that the window had then.
 *
 * @param command the command
 * @param windowStart the window's first offset
 * @param windowEnd the offset after the window's last byte
 * @param lastRecord the number of the window's newest record
 * @param dueAt the processing time by which it must be answered
 * @param upTo the job's time when it took effect; {@code Long.MIN_VALUE} if that is unknown
 */
public record DelayedQuery(
    KeyEvent.StoredCommand command,
    long windowStart,
    long windowEnd,
    long lastRecord,
    long dueAt,
    long upTo) {

  /** Returns what was asked. */
  public Query query() {
    return (Query) command.request();
  }
}
