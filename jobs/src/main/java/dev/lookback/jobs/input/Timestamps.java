package dev.lookback.jobs.input;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads times as loggers write them. */
public final class Timestamps {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?\\d{1,30}(\\.\\d{1,30})?([eE][-+]?\\d{1,2})?");

  // This is a regex because a DateTimeFormatter that accepted all these forms would also accept
  // several offsets in a row.
  private static final Pattern ISO =
      Pattern.compile(
          "(?<year>\\d{4})(?<dash>-?)(?<month>\\d\\d)\\k<dash>(?<day>\\d\\d)"
              + "(?:[T ](?<hour>\\d\\d):?(?<minute>\\d\\d)"
              + "(?::?(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?"
              + " ?(?<offset>Z|UTC|GMT|(?:UTC|GMT)?[-+]\\d\\d(?::?\\d\\d){0,2})?"
              + "(?:\\[(?<region>[\\w/+-]+)])?)?",
          Pattern.CASE_INSENSITIVE);

  private Timestamps() {}

  /** Returns whether the text gives a time as a number. */
  public static boolean isNumber(String text) {
    return NUMBER.matcher(text.strip()).matches();
  }

  /**
   * Parses a number of epoch milliseconds or an ISO-8601 time, and returns epoch milliseconds. An
   * ISO-8601 time is cut to whole milliseconds.
   *
   * @param zone the zone to assume if the text gives none
   * @throws BadInputException if the text is in neither form
   */
  public static long parse(String text, ZoneId zone) {
    String time = text.strip();
    try {
      if (isNumber(time)) {
        return new BigDecimal(time).longValueExact();
      }
      Matcher iso = ISO.matcher(time);
      if (iso.matches()) {
        return epochMillis(iso, zone);
      }
    } catch (ArithmeticException e) {
      throw new BadInputException(
          Suggestions.quote(text) + " is not a whole number of epoch milliseconds");
    } catch (DateTimeException e) {
      throw new BadInputException(Suggestions.quote(text) + " is no real time: " + e.getMessage());
    }
    throw new BadInputException(
        Suggestions.quote(text)
            + " is neither epoch milliseconds nor an ISO-8601 time such as 2025-03-01T09:30:00Z");
  }

  private static long epochMillis(Matcher iso, ZoneId fallback) {
    String fraction = iso.group("fraction");
    int millis = fraction == null ? 0 : Integer.parseInt((fraction + "00").substring(0, 3));
    String offset = iso.group("offset");
    String zone = offset == null ? iso.group("region") : offset.toUpperCase(Locale.ROOT);
    return LocalDateTime.of(
                number(iso, "year"),
                number(iso, "month"),
                number(iso, "day"),
                number(iso, "hour"),
                number(iso, "minute"),
                number(iso, "second"))
            .atZone(zone == null ? fallback : ZoneId.of(zone))
            .toInstant()
            .toEpochMilli()
        + millis;
  }

  private static int number(Matcher iso, String group) {
    String digits = iso.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
