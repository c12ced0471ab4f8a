package dev.lookback.jobs.alerts;

import dev.lookback.event.Alert;
import java.io.IOException;

/** A place to which alerts are delivered. */
public interface Receiver {
  /** Thrown if sending the same alert again would not help. */
  final class RefusedException extends Exception {
    private static final long serialVersionUID = 1;

    RefusedException(String reason) {
      super(reason);
    }
  }

  /** Returns the receiver's address. */
  Endpoint endpoint();

  /**
   * Returns once the receiver has taken the alert.
   *
   * @throws IOException if it may take the alert later
   */
  void send(Alert<String> alert) throws IOException, InterruptedException, RefusedException;

  /** Does what is due between alerts. It is called often. */
  default void maintain() throws IOException, InterruptedException {}
}
