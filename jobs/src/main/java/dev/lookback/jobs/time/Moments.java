package dev.lookback.jobs.time;

import dev.lookback.jobs.input.BadInputException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.function.Consumer;

/** Reads the bound of a time range, as {@code --since} takes it. */
public final class Moments {
  private Moments() {}

  /**
   * Reads an instant, or a duration with a unit, which counts back from now.
   *
   * @throws BadInputException if the text is neither
   */
  public static long parse(String text, ZoneId zone, Consumer<String> warnings) {
    if (text.strip().matches("(?:[\\d.]++ *+\\p{L}++ *+)++") && !Timestamps.isLikelyTime(text)) {
      return System.currentTimeMillis() - Durations.require(text).toMillis();
    }
    long time;
    try {
      time = Timestamps.parse(text, zone);
    } catch (BadInputException e) {
      throw new BadInputException(
          e.getMessage() + "; a duration such as 5min counts back from now");
    }
    if (time != 0
        && Timestamps.isNumber(text)
        && EpochScale.likelyOf((double) time) != EpochScale.MILLISECONDS) {
      warnings.accept(
          "%s is read as epoch milliseconds, which is %s; write an ISO-8601 time, or a duration such as 5min"
              .formatted(text, Instant.ofEpochMilli(time)));
    }
    return time;
  }
}
