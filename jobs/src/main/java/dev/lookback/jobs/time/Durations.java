package dev.lookback.jobs.time;

import dev.lookback.jobs.input.BadInputException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.util.TimeUtils;
import org.jspecify.annotations.Nullable;

/** Reads durations as Flink spells them, or as Prometheus and Go do. */
public final class Durations {
  /** Completes the sentence "... must be". */
  public static final String EXPECTED = "a duration such as 500ms, 90s, 5min or 1h30m";

  private static final int MAX_CHARS = 40;
  private static final Pattern PART = Pattern.compile("\\G(\\d+\\.?\\d*|\\.\\d+) *(\\p{L}+) *");

  /** The units, each under a regex for its names. As in Prometheus, a year is 365 days. */
  private static final Map<String, Duration> UNITS =
      Map.of(
          "ns|nanos?|nanoseconds?", Duration.ofNanos(1),
          "[uµμ]s|micros?|microseconds?", Duration.ofNanos(1000),
          "ms|msecs?|millis?|milliseconds?", Duration.ofMillis(1),
          "s|secs?|seconds?", Duration.ofSeconds(1),
          "m|mins?|minutes?", Duration.ofMinutes(1),
          "h|hrs?|hours?", Duration.ofHours(1),
          "d|days?", Duration.ofDays(1),
          "w|wks?|weeks?", Duration.ofDays(7),
          "y|yrs?|years?", Duration.ofDays(365));

  private Durations() {}

  /**
   * Returns the duration, or null if the text is none.
   *
   * @throws ArithmeticException if it is longer than 292 years
   */
  public static @Nullable Duration parse(String text) {
    if (text.length() > MAX_CHARS) {
      return null;
    }
    try {
      return Duration.ofNanos(TimeUtils.parseDuration(text).toNanos());
    } catch (IllegalArgumentException notFlinks) {
      return sumOfParts(text.strip().toLowerCase(Locale.ROOT));
    }
  }

  /** Returns the warning for a duration that is a bare number, or null if it has a unit or is 0. */
  public static @Nullable String missingUnit(String text) {
    String number = text.strip();
    return number.matches("\\d*[1-9]\\d*")
        ? "%1$s has no unit, so it means %1$s milliseconds; write %1$ss for seconds, or %1$sms"
            .formatted(number)
        : null;
  }

  private static @Nullable Duration sumOfParts(String text) {
    BigDecimal nanos = BigDecimal.ZERO;
    int end = 0;
    for (Matcher part = PART.matcher(text); part.find(); end = part.end()) {
      String name = part.group(2);
      Optional<Duration> unit =
          UNITS.entrySet().stream()
              .filter(each -> name.matches(each.getKey()))
              .map(Map.Entry::getValue)
              .findAny();
      if (unit.isEmpty()) {
        return null;
      }
      nanos =
          nanos.add(
              new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unit.get().toNanos())));
    }
    return end > 0 && end == text.length()
        ? Duration.ofNanos(nanos.toBigInteger().longValueExact())
        : null;
  }

  /** Parses a duration, and throws a {@link BadInputException} if the text is none. */
  public static Duration require(String text) {
    try {
      return Optional.ofNullable(parse(text))
          .orElseThrow(() -> new BadInputException(text + " is not " + EXPECTED));
    } catch (ArithmeticException e) {
      throw new BadInputException(text + " is not a duration of at most 292 years");
    }
  }
}
