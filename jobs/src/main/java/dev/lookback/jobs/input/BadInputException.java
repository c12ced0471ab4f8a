package dev.lookback.jobs.input;

import org.apache.flink.configuration.MemorySize;

/** A fault that the user can mend. Its message says all, so no stack trace is ever shown. */
public final class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Takes a message that names the cause and, where there is one, the remedy. */
  public BadInputException(String message) {
    super(message, null, false, false);
  }

  /** Returns the fault of something that is longer than a setting allows. */
  public static BadInputException overLimit(String what, String setting, MemorySize limit) {
    return new BadInputException(
        what + " is longer than the limit of " + limit + " (" + setting + ")");
  }

  /** Returns this fault with the place where it was found. */
  public BadInputException at(String place) {
    return new BadInputException(place + ": " + getMessage());
  }
}
