package dev.lookback.jobs.serve.job;

import dev.lookback.jobs.input.BadInputException;
import org.apache.flink.configuration.MemorySize;
import org.eclipse.jetty.http.HttpStatus;

/** Ends a request with an HTTP status. The message names the cause, and is shown to the caller. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int status;

  /** Takes the status and the reason. */
  public Refusal(int status, String reason) {
    super(reason, null, false, false);
    this.status = status;
  }

  /** Returns the refusal of a reply that is too long. {@code remedy} says how to ask for less. */
  public static Refusal replyTooLong(MemorySize limit, String remedy) {
    return new Refusal(
        HttpStatus.BAD_REQUEST_400,
        BadInputException.overLimit("the reply", ServeOptions.MAX_REPLY.key(), limit).getMessage()
            + "; "
            + remedy);
  }

  /** Returns the HTTP status. */
  public int status() {
    return status;
  }
}
