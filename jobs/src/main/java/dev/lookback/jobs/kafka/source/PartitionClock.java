package dev.lookback.jobs.kafka.source;

/**
 * The time of one partition: its greatest timestamp, or the wall clock while it is quiet.
 *
 * <p>A partition is quiet when the brokers confirm that it is read to its end, and it has had no
 * event for a while. The absence of messages proves nothing by itself, since a reader that is
 * catching up, held back or cut off from its broker sees none either. That is why Flink's {@code
 * withIdleness} does not serve here.
 */
final class PartitionClock {
  /** The time of a partition that has had no event and has not been quiet. */
  static final long UNKNOWN = Long.MIN_VALUE;

  private final TimeRules rules;
  private long greatestTimestamp = UNKNOWN;
  private long lastQuietAt = UNKNOWN;
  private long lastEventAt;
  private boolean caughtUpOnce;

  PartitionClock(TimeRules rules, long now) {
    this.rules = rules;
    this.lastEventAt = now;
  }

  /** Returns whether the timestamp is no further ahead of the wall clock than is allowed. */
  boolean isSane(long timestamp, long now) {
    return timestamp <= now || timestamp - now <= rules.maxSkewMillis();
  }

  /**
   * Returns the broker's timestamp of a message if it is usable, or else this partition's time: in
   * a backlog, the wall clock would be as far ahead of the neighbours as the wrong timestamp is.
   */
  long standIn(long kafkaTimestamp, long now) {
    if (kafkaTimestamp >= 0 && isSane(kafkaTimestamp, now)) {
      return kafkaTimestamp;
    }
    return time() == UNKNOWN ? now : Math.min(time(), now);
  }

  /** Takes note of an event whose timestamp is its own and sane. */
  void onEvent(long timestamp, long now) {
    greatestTimestamp = Math.max(greatestTimestamp, timestamp);
    lastQuietAt = UNKNOWN;
    lastEventAt = now;
  }

  /** Takes note that the probe found this partition read to its end. */
  void onReadToEnd(Probe probe) {
    caughtUpOnce = true;
    // After an outage of the brokers, producers get the same time to send what they have kept.
    long silentSince = Math.max(lastEventAt, probe.reachableSince());
    if (probe.askedAt() - silentSince >= rules.quietAfterMillis()) {
      lastQuietAt = probe.askedAt();
    }
  }

  /** Returns whether the reader is still among the messages that were there when it started. */
  boolean inFirstBacklog() {
    return !caughtUpOnce;
  }

  /**
   * Returns the watermark. It stays behind the wall clock, so that one sender's fast clock makes no
   * other sender's events late, and no other key's text absent. In arrival order a key's own
   * records still move its absence clock up to their timestamps.
   */
  long watermark(long now) {
    long time = Math.min(time(), now);
    return time <= UNKNOWN + rules.disorderMillis() ? UNKNOWN : time - rules.disorderMillis() - 1;
  }

  private long time() {
    return Math.max(greatestTimestamp, lastQuietAt);
  }
}
