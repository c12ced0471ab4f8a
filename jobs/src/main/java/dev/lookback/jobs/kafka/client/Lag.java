package dev.lookback.jobs.kafka.client;

import dev.lookback.LookbackOptions;
import dev.lookback.event.Answer;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.apache.flink.configuration.ReadableConfig;

/**
 * How far the job had read when it answered, compared with the time of the question.
 *
 * @param upTo the job's time; 0 if it has none yet
 * @param neededUpTo the latest time that the question is about
 */
record Lag(long upTo, long neededUpTo) {
  /** Allows for the job's probes and network buffers, and for clocks that differ a little. */
  private static final long SLACK_MILLIS = 2000;

  /** A job of an earlier release does not say how far it has read, and counts as caught up. */
  static Lag of(Answer<String> answer, long neededUpTo) {
    return new Lag(Objects.requireNonNullElse(answer.upTo(), neededUpTo), neededUpTo);
  }

  boolean isCaughtUp() {
    return upTo >= neededUpTo;
  }

  /** Returns whether the job is further behind than its settings keep it even when it is idle. */
  boolean isBacklog(ReadableConfig config) {
    Duration usual =
        config
            .get(LookbackOptions.MAX_OUT_OF_ORDERNESS)
            .plus(config.get(LookbackOptions.QUIET_AFTER));
    return !isCaughtUp() && (upTo == 0 || neededUpTo - upTo - SLACK_MILLIS > usual.toMillis());
  }

  /** Returns what the reader of this answer should know: that the key has no text, or the lag. */
  Optional<String> warning(Answer<String> answer) {
    if (answer.windowStartTimestamp() != null) {
      return isCaughtUp() ? Optional.empty() : Optional.of(describe());
    }
    return Optional.of(
        (isCaughtUp()
                ? "the job has no text for the key " + answer.key()
                : "no text for the key " + answer.key() + " so far, but " + describe())
            + (answer.key().contains("*")
                ? "; a key is one tenant's exact name, and * is no wildcard"
                : ""));
  }

  String describe() {
    return upTo == 0
        ? "the job has not yet read from all its partitions"
        : String.format(
            Locale.ROOT,
            "the job is %.1f s behind: it has read all text up to %s",
            (neededUpTo - upTo) / 1000.0,
            Instant.ofEpochMilli(upTo));
  }
}
