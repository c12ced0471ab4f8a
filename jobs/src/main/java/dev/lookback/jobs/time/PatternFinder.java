package dev.lookback.jobs.time;

import static dev.lookback.jobs.input.Suggestions.quote;

import dev.lookback.jobs.input.BadInputException;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds a line's time in the form that the user has given as a {@link DateTimeFormatter} pattern.
 */
final class PatternFinder implements TimeFinder {
  private static final int HEAD_BYTES = 2048;

  /** Every field of this time has a different value, so a pattern that mixes two up shows it. */
  private static final ZonedDateTime PROBE =
      ZonedDateTime.of(2024, 12, 30, 21, 45, 56, 0, ZoneId.of("Asia/Tokyo"));

  private static final Pattern AFTERNOON = Pattern.compile("(?i) ?p\\.?m(?![\\w=-])");

  private final String form;
  private final DateTimeFormatter formatter;
  private final boolean hasShortYear;
  private final JsonTimes json = new JsonTimes();

  /**
   * Compiles a pattern.
   *
   * @throws BadInputException if it is broken, or would misread times
   */
  PatternFinder(String pattern) {
    form = quote(pattern);
    String letters = pattern.replaceAll("'[^']*'", "");
    hasShortYear = letters.matches("[^yu]*(yy|uu)[^yu]*");
    try {
      refuseIf(letters.matches(".*%\\p{L}.*"), "it is in the notation of strftime");
      refuseIf(letters.contains("Y"), "Y is the year of the week, and y is the year");
      formatter =
          new DateTimeFormatterBuilder()
              .parseCaseInsensitive()
              .appendPattern(pattern)
              .toFormatter(Locale.ENGLISH);
      refuseIf(
          letters.contains("D") && letters.contains("M"),
          "D is the day of the year, and d that of the month");
      TemporalAccessor probe = formatter.parse(formatter.format(PROBE));
      refuseIf(
          probe.isSupported(ChronoField.HOUR_OF_AMPM)
              && !probe.isSupported(ChronoField.HOUR_OF_DAY),
          "h counts to 12 and needs an a for AM or PM, and H counts to 23");
      refuseIf(
          probe.isSupported(ChronoField.DAY_OF_MONTH)
              != probe.isSupported(ChronoField.MONTH_OF_YEAR),
          "it needs both the month, M, and the day, d; m is the minute");
      refuseIf(
          letters.matches(".*[Hh][:.]?M.*") || letters.matches(".*m[:.]?S.*"),
          "the minute is m, and the second is s");
      refuseIf(
          probe.query(TemporalQueries.localTime()) == null
              && !probe.isSupported(ChronoField.DAY_OF_MONTH),
          "it has neither a date nor a time of day");
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new BadInputException(
          "--time-format %s cannot be used: %s; an example is 'dd/MM/yyyy HH:mm:ss'"
              .formatted(form, e.getMessage()));
    }
  }

  private static void refuseIf(boolean isWrong, String reason) {
    if (isWrong) {
      throw new IllegalArgumentException(reason);
    }
  }

  @Override
  public @Nullable WrittenTime find(byte[] line) {
    String head = TimeFinder.head(line, HEAD_BYTES);
    WrittenTime time = JsonTimes.looksLikeJson(head) ? json.find(line, this::leftmost) : null;
    time = time != null ? time : leftmost(head);
    // Syslog pads a day with a space, which "MMM d" would not expect.
    return time != null || !head.contains("  ") ? time : leftmost(head.replaceAll(" {2,}", " "));
  }

  private @Nullable WrittenTime leftmost(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (at > 0 && isSameKind(text.charAt(at - 1), text.charAt(at))) {
        continue;
      }
      ParsePosition end = new ParsePosition(at);
      if (matchesAt(text, end)) {
        String written = text.substring(at, end.getIndex());
        try {
          TemporalAccessor parsed = formatter.parse(written);
          checkAgainstText(parsed, written, text.substring(end.getIndex()));
          return toWritten(parsed);
        } catch (DateTimeException e) {
          throw new UnreadableTimeException(
              written, false, e.getCause() instanceof DateTimeException cause ? cause : e);
        }
      }
    }
    return null;
  }

  /** The formatter would take February 31 for the 28th, and overlook a PM after the pattern. */
  private void checkAgainstText(TemporalAccessor parsed, String written, String rest) {
    TemporalAccessor typed = formatter.parseUnresolved(written, new ParsePosition(0));
    boolean isAtDaysEnd =
        typed.isSupported(ChronoField.HOUR_OF_DAY) && typed.getLong(ChronoField.HOUR_OF_DAY) == 24;
    if (!isAtDaysEnd
        && typed.isSupported(ChronoField.DAY_OF_MONTH)
        && typed.getLong(ChronoField.DAY_OF_MONTH) != parsed.getLong(ChronoField.DAY_OF_MONTH)) {
      throw new DateTimeException("the month has no such day");
    }
    if (typed.isSupported(ChronoField.HOUR_OF_DAY)
        && typed.getLong(ChronoField.HOUR_OF_DAY) < 12
        && AFTERNOON.matcher(rest).lookingAt()) {
      throw new DateTimeException("PM follows it, so the pattern needs h for the hour, and an a");
    }
  }

  /** A match that ends in the middle of a number, as yy would in 2025, is none. */
  private boolean matchesAt(String text, ParsePosition position) {
    try {
      if (formatter.parseUnresolved(text, position) == null) {
        return false;
      }
    } catch (DateTimeException outOfRange) {
      return false;
    }
    int end = position.getIndex();
    return end == 0
        || end == text.length()
        || !Character.isDigit(text.charAt(end - 1))
        || !Character.isDigit(text.charAt(end));
  }

  private static boolean isSameKind(char before, char c) {
    return (Character.isDigit(before) && Character.isDigit(c))
        || (Character.isLetter(before) && Character.isLetter(c));
  }

  private WrittenTime toWritten(TemporalAccessor parsed) {
    LocalDate date = parsed.query(TemporalQueries.localDate());
    WrittenTime.Missing missing = WrittenTime.Missing.NOTHING;
    if (date == null) {
      boolean hasDay = parsed.isSupported(ChronoField.DAY_OF_MONTH);
      missing = hasDay ? WrittenTime.Missing.YEAR : WrittenTime.Missing.DATE;
      date =
          hasDay ? MonthDay.from(parsed).atYear(WrittenTime.FILLER.getYear()) : WrittenTime.FILLER;
    }
    if (hasShortYear && date.getYear() >= 2000 + TimeForm.PIVOT_YEAR) {
      date = date.minusYears(100);
    }
    LocalTime time =
        Objects.requireNonNullElse(parsed.query(TemporalQueries.localTime()), LocalTime.MIDNIGHT);
    ZoneId zone = parsed.query(TemporalQueries.zone());
    return new WrittenTime(form, date.atTime(time), missing, zone == null ? null : zone.getId());
  }
}
