package dev.lookback.jobs.time;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Supplies the year, date and zone that the times of one log leave out, from the time before. */
final class TimeCompleter {
  /** A log in a zone that the user has not named can be this far ahead of the present. */
  static final Duration MAX_ZONE_LEAD = Duration.ofHours(14);

  /** Threads and buffers put the lines of a log out of order by up to this much. */
  static final Duration USUAL_DISORDER = Duration.ofMinutes(1);

  /** A date that is this far behind the one before is in the next year. */
  private static final int NEW_YEAR_DAYS = 182;

  /** A line from before New Year that comes after it is at most this late. */
  private static final int STRAGGLER_DAYS = 7;

  private static final int MIDNIGHT_HOURS = 12;

  private final TimeOptions options;
  private @Nullable LocalDateTime previous;
  private long previousMillis = Long.MIN_VALUE;

  // Lines mostly repeat the zone, and parsing an offset is slow.
  private String latestZoneName = "Z";
  private ZoneId latestZone = ZoneOffset.UTC;

  /** The year that was assumed for the first time without one; null while all had one. */
  @Nullable Integer assumedYear;

  /** Whether a time has named no zone. */
  boolean assumedZone;

  /** An abbreviation with several meanings, for which the user's zone was taken. */
  @Nullable String ambiguousZone;

  TimeCompleter(TimeOptions options) {
    this.options = options;
  }

  /**
   * Returns the epoch milliseconds of the log's next time.
   *
   * @throws DateTimeException if there is no such time
   */
  long next(WrittenTime time) {
    LocalDateTime local =
        switch (time.missing()) {
          case NOTHING -> time.local();
          case YEAR -> withYear(time.local());
          case DATE -> withDate(time.local().toLocalTime());
        };
    if (local.getYear() < TimeOptions.FIRST_YEAR || local.getYear() > TimeOptions.LAST_YEAR) {
      throw new DateTimeException("no log was written in the year " + local.getYear());
    }
    if (time.missing() != WrittenTime.Missing.NOTHING && assumedYear == null) {
      assumedYear = local.getYear();
    }
    ZonedDateTime zoned = local.atZone(zoneOf(time.zone(), local));
    // When summer time ends, an hour comes twice. The first reading holds unless it is in the past.
    long earlier = zoned.toInstant().toEpochMilli();
    long later = zoned.withLaterOffsetAtOverlap().toInstant().toEpochMilli();
    previousMillis = previousMillis > earlier + USUAL_DISORDER.toMillis() ? later : earlier;
    previous = local;
    return previousMillis;
  }

  private ZoneId zoneOf(@Nullable String name, LocalDateTime local) {
    if (name == null) {
      assumedZone = true;
      return options.zone();
    }
    if (!name.equals(latestZoneName)) {
      ZoneId zone = ZoneNames.resolve(name, local, options.zone());
      ambiguousZone = zone == null ? name : ambiguousZone;
      latestZone = zone == null ? options.zone() : zone;
      latestZoneName = name;
    }
    return latestZone;
  }

  private LocalDateTime withYear(LocalDateTime written) {
    int year;
    if (previous == null) {
      year = options.year() != null ? options.year() : latestPastYear(written);
    } else {
      int days = written.getDayOfYear() - previous.withYear(written.getYear()).getDayOfYear();
      year =
          previous.getYear() + (days < -NEW_YEAR_DAYS ? 1 : days > 365 - STRAGGLER_DAYS ? -1 : 0);
    }
    if (!MonthDay.from(written).isValidYear(year)) {
      throw new DateTimeException(
          "the year " + year + " has no February 29, so --year must name another");
    }
    return written.withYear(year);
  }

  private int latestPastYear(LocalDateTime written) {
    LocalDateTime latest =
        LocalDateTime.ofInstant(options.now().plus(MAX_ZONE_LEAD), options.zone());
    int year = latest.getYear();
    while (!MonthDay.from(written).isValidYear(year) || written.withYear(year).isAfter(latest)) {
      year--;
    }
    return year;
  }

  /** A log of mere times of day starts on January 1, and goes on to the next day at midnight. */
  private LocalDateTime withDate(LocalTime written) {
    if (previous == null) {
      return withYear(WrittenTime.FILLER.atTime(written));
    }
    long hours = ChronoUnit.HOURS.between(previous.toLocalTime(), written);
    return previous.with(written).plusDays(hours <= -MIDNIGHT_HOURS ? 1 : hours >= 23 ? -1 : 0);
  }
}
