package dev.lookback.jobs.kafka.failure;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Describes a topic that the running job needs, and ends the job if it cannot have the topic. */
public final class TopicLookup {
  /** A new topic takes a moment to reach all brokers, so it may be missing for this long. */
  private static final Duration GRACE = Duration.ofSeconds(10);

  private static final long RETRY_MILLIS = 200;

  private TopicLookup() {}

  /**
   * Returns the topic's description.
   *
   * @param adminIsNew whether the brokers have yet to answer this client for the first time
   */
  public static TopicDescription describe(Admin admin, String topic, boolean adminIsNew) {
    long deadline = System.nanoTime() + GRACE.toNanos();
    try {
      while (true) {
        try {
          return requireNonNull(
              admin.describeTopics(List.of(topic)).allTopicNames().get().get(topic));
        } catch (ExecutionException e) {
          boolean isMissing = e.getCause() instanceof UnknownTopicOrPartitionException;
          if (!isMissing || System.nanoTime() - deadline > 0) {
            Exception failure = isMissing ? new TimeoutException(e.getCause()) : e;
            KafkaFailures.endJobIfIncurable(failure, topic, adminIsNew);
            throw new FlinkRuntimeException("Cannot describe the topic " + topic, failure);
          }
        }
        Thread.sleep(RETRY_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new FlinkRuntimeException("Interrupted while describing the topic " + topic, e);
    }
  }
}
