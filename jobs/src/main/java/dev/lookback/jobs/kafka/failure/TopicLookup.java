package dev.lookback.jobs.kafka.failure;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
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

  /** Creates a topic with one partition, or else checks that this client may write to it. */
  public static void prepareForWriting(Properties properties, String topic)
      throws ExecutionException, InterruptedException {
    Admin admin = Admin.create(properties);
    try {
      try {
        checkWritable(admin, topic);
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof UnknownTopicOrPartitionException)) {
          throw e;
        }
        admin
            .createTopics(
                List.of(
                    new NewTopic(topic, Optional.of(1), Optional.empty())
                        .configs(
                            Map.of(
                                TopicConfig.CLEANUP_POLICY_CONFIG,
                                TopicConfig.CLEANUP_POLICY_DELETE))))
            .all()
            .get();
      }
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof TopicExistsException)) {
        throw e;
      }
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private static void checkWritable(Admin admin, String topic)
      throws ExecutionException, InterruptedException {
    DescribeTopicsOptions options = new DescribeTopicsOptions().includeAuthorizedOperations(true);
    Set<AclOperation> allowed =
        requireNonNull(
                admin.describeTopics(List.of(topic), options).allTopicNames().get().get(topic))
            .authorizedOperations();
    // Some services that speak Kafka's protocol list nothing.
    if (allowed != null && !allowed.isEmpty() && !allowed.contains(AclOperation.WRITE)) {
      throw new TopicAuthorizationException(Set.of(topic));
    }
  }

  /** Returns whether a failure means that Kafka does not let this client have a topic. */
  public static boolean isRefusal(Throwable failure) {
    return Stream.of(
            AuthorizationException.class,
            PolicyViolationException.class,
            InvalidTopicException.class,
            InvalidReplicationFactorException.class)
        .anyMatch(type -> ExceptionUtils.indexOfType(failure, type) >= 0);
  }
}
