package dev.lookback.jobs.time;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * A time as it stands in a text, which may leave out the year, the date or the zone.
 *
 * @param form the name of its spelling, for the user
 * @param local the date and time. What the text leaves out is taken from {@link #FILLER}.
 * @param zone the zone as written, or null if there is none
 */
record WrittenTime(String form, LocalDateTime local, Missing missing, @Nullable String zone) {
  /** It is in a leap year, so that February 29 can be held until its year is known. */
  static final LocalDate FILLER = LocalDate.of(2000, 1, 1);

  /** What part of the date the text leaves out. */
  enum Missing {
    NOTHING,
    YEAR,
    DATE
  }

  /**
   * Reads a number as the time since 1970 in whichever unit, from seconds to nanoseconds, puts it
   * between 1989 and 2103. Returns null if none does. At most one can.
   */
  static @Nullable WrittenTime ofEpoch(BigDecimal number) {
    EpochScale scale = EpochScale.likelyOf(number.doubleValue());
    if (scale == null) {
      return null;
    }
    Instant instant = Instant.ofEpochMilli(number.scaleByPowerOfTen(scale.exponent).longValue());
    return new WrittenTime(
        scale.form, LocalDateTime.ofInstant(instant, ZoneOffset.UTC), Missing.NOTHING, "Z");
  }
}
