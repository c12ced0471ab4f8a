package dev.lookback.jobs.time;

import static dev.lookback.jobs.input.Suggestions.quote;

import dev.lookback.jobs.input.BadInputException;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.EnumSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a value that is nothing but a time, such as an event's {@code ts}. */
public final class Timestamps {
  /**
   * A number with a fraction is read as seconds if it is below this limit. The limit is in the year
   * 5138 when read as seconds, and in 1973 when read as milliseconds, so the two are not confused.
   */
  public static final double MAX_EPOCH_SECONDS = 1e11;

  private static final int MAX_CHARS = 200;

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?\\d{1,30}(\\.\\d{1,30})?([eE][-+]?\\d{1,2})?");

  /** Matches what may follow an offset: its name, and the monotonic clock that Go prints. */
  private static final Pattern AFTER_OFFSET =
      Pattern.compile("(?: [A-Z]{2,5}| [-+]\\d{2,4}| \\([A-Za-z ]+\\))?(?: m=[-+][\\d.]+)?");

  private static final Pattern REGION = Pattern.compile("\\[([\\w/+-]+)]");
  private static final Pattern DATE_ONLY = Pattern.compile("\\d{4}(-?)\\d\\d\\1\\d\\d");
  private static final Pattern SPACE_BEFORE_BARE_DIGITS =
      Pattern.compile("^([\\d-]{8,10}) (?=\\d{4})");

  private Timestamps() {}

  /** Returns whether the text gives a time as a number. */
  public static boolean isNumber(String text) {
    return NUMBER.matcher(text.strip()).matches();
  }

  /**
   * Parses a number or a time with a year, and returns epoch milliseconds. A whole number is
   * milliseconds, and one with a fraction is seconds.
   *
   * @param zone the zone to assume if the text gives none
   * @throws BadInputException if the text is no time, or could be several
   */
  public static long parse(String text, ZoneId zone) {
    try {
      if (isNumber(text)) {
        BigDecimal number = new BigDecimal(text.strip());
        return (meansSeconds(number) ? EpochScale.SECONDS : EpochScale.MILLISECONDS)
            .toMillis(number)
            .longValueExact();
      }
      WrittenTime time = read(text);
      if (time == null) {
        throw new BadInputException(
            quote(text)
                + " is neither epoch milliseconds nor an ISO-8601 time such as 2025-03-01T09:30:00Z");
      }
      return epochMillis(time, text, zone);
    } catch (ArithmeticException e) {
      throw new BadInputException(quote(text) + " is too large for epoch milliseconds");
    } catch (DateTimeException e) {
      throw new BadInputException(
          quote(text)
              + " is no real time, or not just one: "
              + e.getMessage()
              + "; write it as 2025-03-01T09:30:00Z");
    }
  }

  /**
   * Returns whether a number is written as seconds are. A fraction of zero, as in 1000.0, may come
   * from a spreadsheet, so it counts only if the number is a likely time in seconds.
   */
  public static boolean meansSeconds(BigDecimal number) {
    return number.scale() > 0
        && Math.abs(number.doubleValue()) < MAX_EPOCH_SECONDS
        && (number.stripTrailingZeros().scale() > 0
            || EpochScale.likelyOf(number.doubleValue()) != null);
  }

  /**
   * Returns whether the text is a time in words, or a number that is a likely time in some unit.
   */
  public static boolean isLikelyTime(String text) {
    try {
      return isNumber(text)
          ? EpochScale.likelyOf(Double.parseDouble(text)) != null
          : read(text) != null;
    } catch (DateTimeException e) {
      return true; // It has the form of a time.
    }
  }

  /**
   * Returns the time that makes up the whole text, or null if it is in no known form.
   *
   * @throws DateTimeException if it has such a form, but is no time or is ambiguous
   */
  static @Nullable WrittenTime read(String text) {
    if (text.length() > MAX_CHARS) {
      return null;
    }
    String time = withPlainSpaces(text).strip();
    if (time.startsWith("[") && time.endsWith("]")) {
      time = time.substring(1, time.length() - 1);
    }
    time =
        DATE_ONLY.matcher(time).matches()
            ? time + "T00:00"
            : SPACE_BEFORE_BARE_DIGITS.matcher(time).replaceFirst("$1T");
    for (TimeForm form : EnumSet.range(TimeForm.ISO, TimeForm.AMBIGUOUS)) {
      Matcher match = form.pattern.matcher(time);
      if (match.lookingAt()) {
        WrittenTime found = form.read(match);
        String rest = time.substring(match.end());
        if (rest.isEmpty() || (found.zone() != null && AFTER_OFFSET.matcher(rest).matches())) {
          return found;
        }
        Matcher region = REGION.matcher(rest);
        if (region.matches()) {
          return found.zone() != null
              ? found
              : new WrittenTime(found.form(), found.local(), found.missing(), region.group(1));
        }
      }
    }
    return null;
  }

  /** Replaces the no-break spaces that some locales put into a time. */
  static String withPlainSpaces(String text) {
    return text.replace('\u00a0', ' ').replace('\u202f', ' ');
  }

  private static long epochMillis(WrittenTime time, String text, ZoneId home) {
    if (time.missing() != WrittenTime.Missing.NOTHING) {
      throw new BadInputException(
          quote(text)
              + " has no year; add it, or give the plain log to \"lookback backtest\", which has --year");
    }
    ZoneId zone = time.zone() == null ? home : ZoneNames.resolve(time.zone(), time.local(), home);
    if (zone == null) {
      throw new BadInputException(
          quote(text)
              + " names a zone that has several meanings; write an offset, or set lookback.time-zone to the region");
    }
    return time.local().atZone(zone).toInstant().toEpochMilli();
  }
}
