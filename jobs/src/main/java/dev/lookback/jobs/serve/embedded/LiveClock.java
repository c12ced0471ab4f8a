package dev.lookback.jobs.serve.embedded;

import dev.lookback.event.TextRecord;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.time.LogClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives the records of a followed file their own times, as {@code backtest} does. A record without
 * one takes the time of the record before if they were written together, and otherwise the time at
 * which it was written.
 */
final class LiveClock {
  /** A zone that is read wrongly moves times by at least this much. */
  private static final Duration SUSPECT_OFFSET = Duration.ofMinutes(25);

  /** Lines that are written within this time of each other may be parts of one message. */
  private static final Duration ONE_MESSAGE = Duration.ofSeconds(2);

  private static final int SAMPLE_RECORDS = 1000;

  /** A date in a message can mislead a smaller sample, so its form is learnt again. */
  private static final int CONVINCING_RECORDS = 100;

  private final String name;
  private final FollowSetup setup;

  /** The latest records. It is emptied once the form of the times is settled. */
  private final List<byte[]> earlier = new ArrayList<>();

  private @Nullable LogClock clock;
  private boolean isReplaying;
  private boolean hasSaidUntimed;
  private boolean hasSaidOffset;
  private long records;

  /** When the latest record with a time of its own was written. */
  private long timedAt;

  LiveClock(String name, FollowSetup setup) {
    this.name = name;
    this.setup = setup;
  }

  /** Forgets the form of the times, because another file has taken this name. */
  void restart() {
    clock = null;
    earlier.clear();
    records = 0;
  }

  /** {@code isFresh} says that the lines have only just been written. */
  List<TextRecord<String>> stamp(List<byte[]> texts, long writtenAt, boolean isFresh) {
    boolean hadClock = clock != null;
    if (clock == null || !earlier.isEmpty()) {
      learn(texts);
    }
    if (records == 0) {
      timedAt = writtenAt;
    }
    List<TextRecord<String>> stamped = new ArrayList<>();
    for (byte[] text : texts) {
      stamped.add(new TextRecord<>(name, timeOf(text, writtenAt), text));
    }
    if (clock != null && !hadClock) {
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

  private long timeOf(byte[] text, long writtenAt) {
    records++;
    if (clock == null) {
      return writtenAt;
    }
    long time = clock.timeOf(text, records);
    timedAt = clock.hadOwnTime() ? writtenAt : timedAt;
    // A time that stood still would never end a cooldown.
    return writtenAt - timedAt > ONE_MESSAGE.toMillis() ? writtenAt : time;
  }

  /** Finds the form of the times in the earlier records and these together. */
  private void learn(List<byte[]> texts) {
    List<byte[]> sample = new ArrayList<>(earlier);
    sample.addAll(texts.subList(0, Math.min(texts.size(), SAMPLE_RECORDS)));
    clock = clockFor(sample);
    if (clock != null) {
      // The clock must see every line, to notice New Year.
      isReplaying = true;
      for (byte[] text : earlier) {
        clock.timeOf(text, 0);
      }
      isReplaying = false;
    }
    earlier.clear();
    if (clock == null || sample.size() < CONVINCING_RECORDS) {
      earlier.addAll(
          sample.subList(Math.max(0, sample.size() - CONVINCING_RECORDS), sample.size()));
    }
  }

  private @Nullable LogClock clockFor(List<byte[]> sample) {
    String problem = name + ": found no times";
    try {
      LogClock found = LogClock.forLog(name, sample, setup.times().get(), this::say);
      if (found != null) {
        return found;
      }
    } catch (BadInputException e) {
      problem = String.valueOf(e.getMessage());
    }
    if (!hasSaidUntimed) {
      hasSaidUntimed = true;
      say(problem + "; so far, each line takes the time at which the file was written");
    }
    return null;
  }

  private void say(String message) {
    if (!isReplaying) {
      setup.messages().accept(message);
    }
  }
}
