package dev.lookback.jobs.time;

import static dev.lookback.jobs.input.Suggestions.quote;

import java.time.DateTimeException;

/** Says that what stands in the place of a line's time cannot be read. */
final class UnreadableTimeException extends DateTimeException {
  private static final long serialVersionUID = 1;

  UnreadableTimeException(String text, boolean isAmbiguous, DateTimeException cause) {
    super(
        quote(text) + (isAmbiguous ? " is ambiguous: " : " is no real time: ") + cause.getMessage(),
        cause);
  }
}
