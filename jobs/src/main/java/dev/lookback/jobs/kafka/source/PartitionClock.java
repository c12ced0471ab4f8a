package dev.lookback.jobs.kafka.source;

/**
 * Keeps the event time of one partition, from which the watermark is derived. That time is the
 * partition's greatest timestamp, or the wall clock while the partition is quiet.
 *
 * <p>A partition is quiet when the brokers confirm that it is read to its end, and it has had no
 * event for {@code lookback.quiet-after}. Receiving no messages is not enough, because a reader
 * that is catching up, back-pressured or cut off from its broker may receive none either. Flink's
 * {@code withIdleness} goes only by the messages received, so it cannot be used here.
 */
final class PartitionClock {
  /** The time of a partition that has had no event and has not been quiet. */
  static final long UNKNOWN = Long.MIN_VALUE;

  private final TimeRules rules;
  private long greatestTimestamp = UNKNOWN;

  /** The wall clock at the last probe that found the partition quiet. An event resets it. */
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
   * Returns the timestamp to use for an event whose own is missing or too far ahead. That is
   * Kafka's timestamp if it is usable, or else this partition's time. The wall clock is the last
   * resort: while a backlog is being read, it too is far ahead of the neighbouring events.
   */
  long standIn(long kafkaTimestamp, long now) {
    if (kafkaTimestamp >= 0 && isSane(kafkaTimestamp, now)) {
      return kafkaTimestamp;
    }
    return time() == UNKNOWN ? now : Math.min(time(), now);
  }

  /** Records an event. Do not call this for an event whose timestamp was replaced. */
  void onEvent(long timestamp, long now) {
    greatestTimestamp = Math.max(greatestTimestamp, timestamp);
    lastQuietAt = UNKNOWN;
    lastEventAt = now;
  }

  /** Records that a probe found this partition read to its end, which may make it quiet. */
  void onReadToEnd(Probe probe) {
    caughtUpOnce = true;
    // After an outage of the brokers the silence is counted anew, so that producers have time to
    // send what they buffered.
    long silentSince = Math.max(lastEventAt, probe.reachableSince());
    if (probe.askedAt() - silentSince >= rules.quietAfterMillis()) {
      lastQuietAt = probe.askedAt();
    }
  }

  /**
   * Returns true until a probe first finds the partition read to its end. Until then, a message may
   * have been written before the reader started.
   */
  boolean inFirstBacklog() {
    return !caughtUpOnce;
  }

  /**
   * Returns the partition's watermark, which never passes the wall clock. Otherwise one sender with
   * a fast clock could make other senders' events late, and fire other keys' absence rules. In
   * arrival order, the operator still moves a key's own time up to the timestamps of that key's
   * records.
   */
  long watermark(long now) {
    long time = Math.min(time(), now);
    return time <= UNKNOWN + rules.disorderMillis() ? UNKNOWN : time - rules.disorderMillis() - 1;
  }

  private long time() {
    return Math.max(greatestTimestamp, lastQuietAt);
  }
}
