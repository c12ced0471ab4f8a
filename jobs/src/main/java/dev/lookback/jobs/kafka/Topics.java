package dev.lookback.jobs.kafka;

import dev.lookback.jobs.input.BadInputException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.security.JaasContext;

/** Checks and creates the job's topics, and turns Kafka's exceptions into plain messages. */
public final class Topics {
  private static final Duration CREATE_TIMEOUT = Duration.ofMinutes(1);

  private Topics() {}

  /** Throws unless a broker answers in time and has the topics. */
  static void require(KafkaSettings kafka, Duration timeout) throws InterruptedException {
    DescribeTopicsOptions options = new DescribeTopicsOptions().timeoutMs((int) timeout.toMillis());
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      Map<String, KafkaFuture<TopicDescription>> found =
          admin.describeTopics(kafka.topics(), options).topicNameValues();
      for (String topic : kafka.topics()) {
        if (failsWith(
            UnknownTopicOrPartitionException.class, Objects.requireNonNull(found.get(topic)))) {
          throw missing(kafka, topic);
        }
      }
    } catch (KafkaException | ExecutionException e) {
      throw explain(kafka, e);
    }
  }

  /** Creates the missing topics. All but the command topic get the broker's defaults. */
  static void create(KafkaSettings kafka) throws InterruptedException {
    List<NewTopic> topics = kafka.topics().stream().map(name -> newTopic(kafka, name)).toList();
    CreateTopicsOptions options =
        new CreateTopicsOptions().timeoutMs((int) CREATE_TIMEOUT.toMillis());
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      for (KafkaFuture<Void> created : admin.createTopics(topics, options).values().values()) {
        failsWith(TopicExistsException.class, created);
      }
    } catch (KafkaException | ExecutionException e) {
      throw explain(kafka, e);
    }
  }

  /** Returns the error for a topic that does not exist. */
  public static BadInputException missing(KafkaSettings kafka, String topic) {
    return new BadInputException(
        "Kafka at %s has no topic %s; create it, or start the job with --create-topics"
            .formatted(kafka.bootstrapServers(), topic));
  }

  /** Returns the error for a failure of a Kafka client. */
  public static BadInputException explain(KafkaSettings kafka, Exception failure) {
    if (ExceptionUtils.indexOfType(failure, TimeoutException.class) >= 0) {
      return new BadInputException(
          "no Kafka broker answers at %s; check --bootstrap-server and the security settings"
              .formatted(kafka.bootstrapServers()));
    }
    Throwable cause = ExceptionUtils.getRootCause(failure);
    if (isFromJaasParser(cause)) {
      return new BadInputException(
          "the Kafka property sasl.jaas.config is missing or not usable; its form is"
              + " LOGIN_MODULE required username=\"...\" password=\"...\";");
    }
    return new BadInputException(
        "Kafka at " + kafka.bootstrapServers() + ": " + cause.getMessage());
  }

  private static NewTopic newTopic(KafkaSettings kafka, String name) {
    if (!name.equals(kafka.commandsTopic())) {
      return new NewTopic(name, Optional.empty(), Optional.empty());
    }
    // With one partition, a watch stays ahead of its unwatch even if their senders hash Kafka keys
    // differently. Retention is unlimited because rules must never expire. Whether to compact is
    // left to the cluster's administrator, because compaction drops the rules of a sender that does
    // not key them by tenant and id.
    return new NewTopic(name, Optional.of(1), Optional.empty())
        .configs(Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1"));
  }

  /**
   * Returns whether Kafka's JAAS parser threw the exception. Its message must not be shown, because
   * it quotes the word at which parsing stopped, which may be part of a password.
   */
  private static boolean isFromJaasParser(Throwable cause) {
    return Arrays.stream(cause.getStackTrace())
        .anyMatch(frame -> frame.getClassName().equals(JaasContext.class.getName()));
  }

  /**
   * Waits for the future. Returns true if it failed with the expected exception and false if it
   * succeeded, and throws any other failure.
   */
  private static boolean failsWith(Class<? extends KafkaException> expected, KafkaFuture<?> future)
      throws ExecutionException, InterruptedException {
    try {
      future.get();
      return false;
    } catch (ExecutionException e) {
      if (expected.isInstance(e.getCause())) {
        return true;
      }
      throw e;
    }
  }
}
