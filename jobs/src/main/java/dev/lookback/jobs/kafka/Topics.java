package dev.lookback.jobs.kafka;

import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.kafka.failure.KafkaFailures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Checks and creates the job's topics, and turns Kafka's exceptions into plain messages. */
public final class Topics {
  private static final Duration CREATE_TIMEOUT = Duration.ofMinutes(1);

  /** The command topic is the lasting copy of the rules, so neither age nor size may remove one. */
  private static final Map<String, String> UNLIMITED_RETENTION =
      Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1", TopicConfig.RETENTION_BYTES_CONFIG, "-1");

  private Topics() {}

  /** Throws unless a broker answers in time and has the topics. */
  public static void require(KafkaSettings kafka, Duration timeout) throws InterruptedException {
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      List<String> missing = missingTopics(admin, kafka, timeout);
      if (!missing.isEmpty()) {
        throw missing(kafka, missing.get(0));
      }
    } catch (KafkaException | ExecutionException e) {
      throw explain(kafka, e);
    }
  }

  /** Creates the missing topics. If none is missing, this needs no right to create any. */
  static void create(KafkaSettings kafka) throws InterruptedException {
    CreateTopicsOptions options =
        new CreateTopicsOptions().timeoutMs((int) CREATE_TIMEOUT.toMillis());
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      List<NewTopic> topics =
          missingTopics(admin, kafka, CREATE_TIMEOUT).stream()
              .map(name -> newTopic(kafka, name))
              .toList();
      for (KafkaFuture<Void> created : admin.createTopics(topics, options).values().values()) {
        failsWith(TopicExistsException.class, created);
      }
    } catch (KafkaException | ExecutionException e) {
      throw explain(kafka, e);
    }
  }

  /**
   * Returns a warning if Kafka may delete rules from the command topic. It is empty too if the job
   * may not read the topic's settings, or if the topic is too new for the broker that is asked.
   */
  static Optional<String> riskToRules(KafkaSettings kafka) throws InterruptedException {
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, kafka.commandsTopic());
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      KafkaFuture<Config> described =
          Objects.requireNonNull(admin.describeConfigs(List.of(topic)).values().get(topic));
      Config config = described.get();
      boolean deletes = config.get(TopicConfig.CLEANUP_POLICY_CONFIG).value().contains("delete");
      return UNLIMITED_RETENTION.keySet().stream()
          .sorted()
          .filter(name -> deletes && !config.get(name).value().equals("-1"))
          .findFirst()
          .map(
              name ->
                  "Kafka may delete rules from %s, whose %s is %s; set retention.ms and retention.bytes to -1"
                      .formatted(topic.name(), name, config.get(name).value()));
    } catch (KafkaException | ExecutionException e) {
      if (e.getCause() instanceof AuthorizationException
          || e.getCause() instanceof UnknownTopicOrPartitionException) {
        return Optional.empty();
      }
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
    return new BadInputException(
        "Kafka at " + kafka.bootstrapServers() + ": " + KafkaFailures.describe(failure));
  }

  private static List<String> missingTopics(Admin admin, KafkaSettings kafka, Duration timeout)
      throws ExecutionException, InterruptedException {
    DescribeTopicsOptions options = new DescribeTopicsOptions().timeoutMs((int) timeout.toMillis());
    Map<String, KafkaFuture<TopicDescription>> found =
        admin.describeTopics(kafka.topics(), options).topicNameValues();
    List<String> missing = new ArrayList<>();
    for (String topic : kafka.topics()) {
      if (failsWith(
          UnknownTopicOrPartitionException.class, Objects.requireNonNull(found.get(topic)))) {
        missing.add(topic);
      }
    }
    return missing;
  }

  private static NewTopic newTopic(KafkaSettings kafka, String name) {
    // The broker's default may be to compact, which would keep one record or result for each
    // tenant, and drop the rules of a sender that does not key them by tenant and id.
    Map<String, String> configs =
        new HashMap<>(Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_DELETE));
    if (!name.equals(kafka.commandsTopic())) {
      return new NewTopic(name, Optional.empty(), Optional.empty()).configs(configs);
    }
    // With one partition, a watch stays ahead of its unwatch even if their senders hash Kafka keys
    // differently.
    configs.putAll(UNLIMITED_RETENTION);
    return new NewTopic(name, Optional.of(1), Optional.empty()).configs(configs);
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
