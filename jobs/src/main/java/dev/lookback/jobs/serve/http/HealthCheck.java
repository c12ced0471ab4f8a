package dev.lookback.jobs.serve.http;

import dev.lookback.event.Origin;
import dev.lookback.jobs.serve.job.Exchange;
import dev.lookback.jobs.serve.job.JobCommand;
import dev.lookback.jobs.serve.job.Refusal;
import java.time.Duration;
import org.apache.flink.configuration.MemorySize;

/**
 * Finds out whether the job answers. Anybody may ask, so all callers share one probe, and its
 * result holds for a moment.
 */
final class HealthCheck {
  private static final Duration VALIDITY = Duration.ofSeconds(1);

  private final Backend backend;
  private long validUntil = System.nanoTime();
  private boolean answers;

  HealthCheck(Backend backend) {
    this.backend = backend;
  }

  synchronized boolean jobAnswers() throws InterruptedException {
    if (System.nanoTime() - validUntil >= 0) {
      Exchange probe =
          new Exchange(
              JobCommand.probe("lookback-health"),
              Origin.UNKNOWN,
              MemorySize.MAX_VALUE,
              key -> false);
      try {
        probe.run(backend.job(), backend.router());
        answers = true;
      } catch (Refusal noReply) {
        answers = false;
      }
      validUntil = System.nanoTime() + VALIDITY.toNanos();
    }
    return answers;
  }
}
