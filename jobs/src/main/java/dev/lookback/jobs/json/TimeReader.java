package dev.lookback.jobs.json;

import static dev.lookback.jobs.input.Suggestions.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.time.EpochScale;
import dev.lookback.jobs.time.Timestamps;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.ZoneId;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the times in JSON, and warns of a number that looks like a time in another unit. A warning
 * does not quote the number, so that a reader of many events can show it just once.
 *
 * @param zone the zone of a time that names none
 * @param unit the unit of a number
 */
public record TimeReader(ZoneId zone, EpochScale unit, Consumer<String> warnings) {
  /**
   * The greatest timestamp that is accepted, about 30,000 years in milliseconds. A current time
   * that was written in microseconds or nanoseconds by mistake exceeds it.
   */
  private static final long MAX_TIMESTAMP = 1_000_000_000_000_000L;

  private static final long YEAR_1900 = -2_208_988_800_000L;
  private static final long YEAR_2200 = 7_258_118_400_000L;

  /** Reads an event's time, or returns the fallback for a missing node or a null. */
  public long eventTime(JsonNode value, String field, long fallback) {
    if (!EventLayout.isPresent(value)) {
      return fallback;
    }
    long timestamp = read(value, field);
    EpochScale likely = likelyUnit(value);
    if (timestamp > MAX_TIMESTAMP || timestamp < -MAX_TIMESTAMP) {
      throw new BadInputException(
          "%s must be in epoch %s, and %s is then past any sane time; %s"
              .formatted(quote(field), unit.word(), value.asText(), wayOut(likely)));
    }
    if (timestamp > YEAR_2200 && likely == null && isNumber(value)) {
      warnings.accept(
          "%s is read as epoch %s, which puts it after the year 2200; %s"
              .formatted(quote(field), unit.word(), wayOut(null)));
    }
    if (!isNumber(value) && (timestamp > YEAR_2200 || timestamp < YEAR_1900)) {
      warnings.accept(
          quote(field)
              + " is before 1900 or after 2200, and is taken as it stands; if it means no time, leave it out");
    }
    return timestamp;
  }

  /** Reads any time, however far off. */
  long read(JsonNode value, String field) {
    if (!value.isNumber() && !value.isTextual()) {
      throw JsonFields.wrong(field, "epoch milliseconds or an ISO-8601 time", value);
    }
    try {
      return isNumber(value) ? readNumber(value, field) : Timestamps.parse(value.asText(), zone);
    } catch (BadInputException e) {
      throw e.at(quote(field));
    }
  }

  /**
   * Returns the reader for a time in a command. The unit is meant for a shipper's records, so a
   * command's time may still be in milliseconds.
   */
  TimeReader forCommand(JsonNode value) {
    return likelyUnit(value) == EpochScale.MILLISECONDS
        ? new TimeReader(zone, EpochScale.MILLISECONDS, warnings)
        : this;
  }

  private long readNumber(JsonNode value, String field) {
    BigDecimal number =
        value.isNumber() ? value.decimalValue() : new BigDecimal(value.asText().strip());
    EpochScale used =
        unit == EpochScale.MILLISECONDS && Timestamps.meansSeconds(number)
            ? EpochScale.SECONDS
            : unit;
    EpochScale likely = EpochScale.likelyOf(number.doubleValue());
    BigInteger millis = used.toMillis(number);
    if (millis.bitLength() >= Long.SIZE) {
      throw new BadInputException(value.asText() + " is past any sane time; " + wayOut(likely));
    }
    if (likely != null && likely != used) {
      warnings.accept(
          "%s looks like epoch %s, but is read as %s; %s"
              .formatted(quote(field), likely.word(), used.word(), wayOut(likely)));
    } else if (value.isTextual() && value.asText().matches("20[2-9]\\d(0[1-9]|1[0-2])[0-3]\\d")) {
      warnings.accept(
          "%s looks like a date, but is read as epoch %s; write it as 2025-03-01"
              .formatted(quote(field), used.word()));
    } else if (used == EpochScale.MILLISECONDS
        && likely == null
        && number.scale() > 0
        && number.signum() != 0) {
      warnings.accept(
          "%s is read as milliseconds, because its fraction is zero; for seconds, set %sts-unit to seconds"
              .formatted(quote(field), EventLayout.SETTINGS));
    }
    return millis.longValue();
  }

  private static boolean isNumber(JsonNode value) {
    return (value.isIntegralNumber() && value.canConvertToLong())
        || Timestamps.isNumber(value.asText());
  }

  private static @Nullable EpochScale likelyUnit(JsonNode value) {
    return isNumber(value) ? EpochScale.likelyOf(value.asDouble()) : null;
  }

  private static String wayOut(@Nullable EpochScale likely) {
    return "write an ISO-8601 time, or set %sts-unit to %s"
        .formatted(EventLayout.SETTINGS, likely == null ? "its unit" : likely.word());
  }
}
