package dev.lookback.jobs.alerts;

import dev.lookback.event.Alert;
import dev.lookback.jobs.cli.Workers;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/**
 * Delivers a queue's alerts to one receiver, in order and at least once. An alert leaves the queue
 * only when the receiver has taken it, or its refusal has been recorded.
 */
public final class Delivery implements Workers.Task {
  private static final long FIRST_BACKOFF_MILLIS = 250;
  private static final long MAX_BACKOFF_MILLIS = 15_000;
  private static final Duration REMINDER_INTERVAL = Duration.ofMinutes(1);

  private final AlertQueue queue;
  private final Receiver receiver;
  private final Consumer<String> messages;

  /** 0 while nothing fails. */
  private long backoffMillis;

  private long warnedAt;

  /** Takes over the queue, which {@link #run} closes. */
  public Delivery(AlertQueue queue, Receiver receiver, Consumer<String> messages) {
    this.queue = queue;
    this.receiver = receiver;
    this.messages = messages;
  }

  /** Delivers until the thread is interrupted. */
  @Override
  public void run() throws IOException, InterruptedException {
    try (queue) {
      while (!Thread.currentThread().isInterrupted()) {
        try {
          deliverNext();
        } catch (IOException e) {
          backOff(e);
        }
      }
    }
  }

  private void deliverNext() throws IOException, InterruptedException {
    Alert<String> alert = queue.peek();
    if (alert != null) {
      try {
        receiver.send(alert);
      } catch (Receiver.RefusedException e) {
        String reason =
            "%s refused the alert %s: %s"
                .formatted(receiver.endpoint(), alert.alertId(), e.getMessage());
        queue.recordRefusal(reason);
        messages.accept(alert.key() + ": " + alert.id() + ": " + reason);
      }
      queue.remove();
    }
    receiver.maintain();
    if (backoffMillis > 0) {
      messages.accept("delivery to " + receiver.endpoint() + " has resumed");
      backoffMillis = 0;
    }
  }

  private void backOff(IOException cause) throws InterruptedException {
    if (backoffMillis == 0 || System.nanoTime() - warnedAt > REMINDER_INTERVAL.toNanos()) {
      warnedAt = System.nanoTime();
      messages.accept(
          "delivery to %s fails, and is tried until it works: %s"
              .formatted(receiver.endpoint(), cause.getMessage()));
    }
    backoffMillis = Math.min(MAX_BACKOFF_MILLIS, Math.max(FIRST_BACKOFF_MILLIS, 2 * backoffMillis));
    queue.pause(
        Duration.ofMillis(ThreadLocalRandom.current().nextLong(backoffMillis / 2, backoffMillis)));
  }
}
