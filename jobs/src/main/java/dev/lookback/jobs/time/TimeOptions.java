package dev.lookback.jobs.time;

import dev.lookback.jobs.input.BadInputException;
import java.time.Instant;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about the times of logs.
 *
 * @param pattern the form of the times as a {@link DateTimeFormatter} pattern, or null to find it
 * @param year the year of a log's first line, for times that have none; null for the latest one
 *     that does not put that line in the future
 * @param zone the zone of times that name none
 * @param now the present
 */
public record TimeOptions(
    @Nullable String pattern, @Nullable Integer year, ZoneId zone, Instant now) {
  /** No log is older or newer. A time outside, such as Go's year 1, stands for "no time". */
  static final int FIRST_YEAR = 1970;

  static final int LAST_YEAR = 2200;

  /** Refuses a year or a pattern that cannot be used. */
  public TimeOptions {
    if (year != null && (year < FIRST_YEAR || year > LAST_YEAR)) {
      throw new BadInputException(
          "--year must be from %d to %d, not %d".formatted(FIRST_YEAR, LAST_YEAR, year));
    }
    if (pattern != null) {
      new PatternFinder(pattern);
    }
  }
}
