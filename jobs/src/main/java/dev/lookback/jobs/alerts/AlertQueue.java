package dev.lookback.jobs.alerts;

import dev.lookback.event.Alert;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The alerts that wait for one receiver. An alert stays first in line until it is removed. */
public interface AlertQueue extends AutoCloseable {
  /** Returns the first alert, or null if none comes within a short wait. */
  @Nullable Alert<String> peek() throws IOException, InterruptedException;

  /** Removes the alert that {@link #peek} has returned. */
  void remove() throws IOException;

  /** Keeps a lasting record of an alert that its receiver will never take, if it can. */
  void recordRefusal(String reason) throws IOException, InterruptedException;

  /** Waits, without giving up this queue's alerts to another sender. */
  void pause(Duration time) throws InterruptedException;

  @Override
  void close() throws IOException;
}
