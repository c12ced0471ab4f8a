package dev.lookback.jobs.serve.embedded;

import dev.lookback.event.TextRecord;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.time.LogClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives the records of a followed file their own times, as {@code backtest} does. Until a line has
 * shown a time, a record takes the time at which the file was last written.
 */
final class LiveClock {
  /** A zone that is read wrongly moves times by at least this much. */
  private static final Duration SUSPECT_OFFSET = Duration.ofMinutes(25);

  private static final int SAMPLE_RECORDS = 1000;

  private final String name;
  private final FollowSetup setup;
  private @Nullable LogClock clock;
  private boolean hasSaidUntimed;
  private boolean hasSaidOffset;
  private long records;

  LiveClock(String name, FollowSetup setup) {
    this.name = name;
    this.setup = setup;
  }

  /** Forgets the form of the times, because another file has taken this name. */
  void restart() {
    clock = null;
    records = 0;
  }

  /** {@code isFresh} says that the lines have only just been written. */
  List<TextRecord<String>> stamp(List<byte[]> texts, long writtenAt, boolean isFresh) {
    boolean isNew = clock == null && findClock(texts);
    List<TextRecord<String>> stamped = new ArrayList<>();
    for (byte[] text : texts) {
      records++;
      stamped.add(
          new TextRecord<>(name, clock == null ? writtenAt : clock.timeOf(text, records), text));
    }
    if (clock != null && isNew) {
      clock.report();
    }
    long lead = stamped.get(stamped.size() - 1).timestamp() - System.currentTimeMillis();
    if (!hasSaidOffset && (isFresh ? Math.abs(lead) : lead) > SUSPECT_OFFSET.toMillis()) {
      hasSaidOffset = true;
      setup
          .messages()
          .accept(
              "%s: warning: its newest time is %d minutes %s the clock, which misleads time ranges and absence rules; if its zone is wrong, give --time-zone"
                  .formatted(name, Math.abs(lead) / 60_000, lead > 0 ? "ahead of" : "behind"));
    }
    return stamped;
  }

  private boolean findClock(List<byte[]> texts) {
    String problem = name + ": found no times";
    try {
      clock =
          LogClock.forLog(
              name,
              texts.subList(0, Math.min(texts.size(), SAMPLE_RECORDS)),
              setup.times().get(),
              setup.messages());
    } catch (BadInputException e) {
      problem = String.valueOf(e.getMessage());
    }
    if (clock == null && !hasSaidUntimed) {
      hasSaidUntimed = true;
      setup
          .messages()
          .accept(problem + "; so far, each line takes the time at which the file was written");
    }
    return clock != null;
  }
}
