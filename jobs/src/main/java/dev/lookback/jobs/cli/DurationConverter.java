package dev.lookback.jobs.cli;

import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.time.Durations;
import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Parses a flag's duration, such as {@code 90s} or {@code 1h30m}. */
public final class DurationConverter implements ITypeConverter<Duration> {
  @Override
  public Duration convert(String text) {
    try {
      return Durations.require(text);
    } catch (BadInputException e) {
      throw new TypeConversionException(String.valueOf(e.getMessage()));
    }
  }
}
