package dev.lookback.jobs.input;

import org.apache.flink.configuration.MemorySize;
import org.jspecify.annotations.Nullable;

/**
 * An error that the user can correct. The message explains it fully, so the exception has no stack
 * trace.
 */
public final class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient @Nullable Object culprit;

  /** Takes a message that names the cause and, where there is one, the remedy. */
  public BadInputException(String message) {
    this(message, null);
  }

  private BadInputException(@Nullable String message, @Nullable Object culprit) {
    super(message, null, false, false);
    this.culprit = culprit;
  }

  /** Returns the error for input that is longer than a setting allows. */
  public static BadInputException overLimit(String what, String setting, MemorySize limit) {
    return new BadInputException(
        what + " is longer than the limit of " + limit + " (" + setting + ")");
  }

  /** Returns a copy whose message begins with where the error is, such as a file and line. */
  public BadInputException at(String place) {
    return new BadInputException(place + ": " + getMessage(), culprit);
  }

  /** Returns a copy that knows the value at fault, so that a file's reader can name its line. */
  public BadInputException about(Object value) {
    return new BadInputException(getMessage(), value);
  }

  /** Returns the value that was given to {@link #about}, if any. */
  public @Nullable Object culprit() {
    return culprit;
  }
}
