package dev.lookback.jobs.time;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The units in which a time since 1970 is counted. */
public enum EpochScale {
  SECONDS(3),
  MILLISECONDS(0),
  MICROSECONDS(-3),
  NANOSECONDS(-6);

  private static final double MILLIS_AT_1989 = 6e11;
  private static final double MILLIS_AT_2103 = 4.2e12;

  /** The power of ten that converts this unit to milliseconds. */
  final int exponent;

  /** The name of the spelling, for the user. */
  final String form = "epoch " + name().toLowerCase(Locale.ROOT);

  EpochScale(int exponent) {
    this.exponent = exponent;
  }

  /** Returns the unit in which the number is a time between 1989 and 2103, or null if none is. */
  public static @Nullable EpochScale likelyOf(double number) {
    for (EpochScale scale : values()) {
      double millis = number * Math.pow(10, scale.exponent);
      if (millis >= MILLIS_AT_1989 && millis < MILLIS_AT_2103) {
        return scale;
      }
    }
    return null;
  }

  /** Converts a number in this unit to whole milliseconds, dropping what is finer. */
  public BigInteger toMillis(BigDecimal number) {
    return number.scaleByPowerOfTen(exponent).toBigInteger();
  }

  /** Returns the unit's name as a setting takes it. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
