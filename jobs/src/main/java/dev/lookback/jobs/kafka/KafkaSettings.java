package dev.lookback.jobs.kafka;

import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.time.Timestamps;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.internals.Topic;

/**
 * The checked Kafka settings: brokers, topics, starting offsets and client properties. The
 * properties may hold secrets, so this class deliberately has no {@code toString}.
 */
public final class KafkaSettings {
  private final Properties common = new Properties();
  private final List<String> warnings = new ArrayList<>();
  private final String textTopic;
  private final String commandsTopic;
  private final String resultsTopic;
  private final String rejectedTopic;
  private final String allKeysTopic;
  private final OffsetsInitializer startOfText;

  /**
   * Reads and checks the settings.
   *
   * @throws IllegalConfigurationException if a setting is wrong; the message names it
   */
  public KafkaSettings(ReadableConfig config) {
    textTopic = topic(config, KafkaOptions.TEXT_TOPIC);
    commandsTopic = topic(config, KafkaOptions.COMMANDS_TOPIC);
    resultsTopic = topic(config, KafkaOptions.RESULTS_TOPIC);
    rejectedTopic = topic(config, KafkaOptions.REJECTED_TOPIC);
    if (new HashSet<>(topics()).size() < topics().size()) {
      throw new IllegalConfigurationException(
          "lookback.kafka.topics.* must name four different topics, not " + topics());
    }
    allKeysTopic =
        config.getOptional(KafkaOptions.ALL_KEYS_TOPIC).isPresent()
            ? topic(config, KafkaOptions.ALL_KEYS_TOPIC)
            : resultsTopic + "-all-keys";
    if (topics().contains(allKeysTopic)) {
      throw new IllegalConfigurationException(
          KafkaOptions.ALL_KEYS_TOPIC.key() + " must name a topic of its own, not " + allKeysTopic);
    }
    startOfText =
        startingOffsets(config.get(KafkaOptions.STARTING_OFFSETS), JobOptions.zone(config));
    String servers = CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG;
    common.put(servers, KafkaOptions.BOOTSTRAP_SERVERS.defaultValue());
    config.getOptional(KafkaOptions.PROPERTIES_FILE).ifPresent(this::load);
    common.putAll(config.getOptional(KafkaOptions.PROPERTIES).orElse(Map.of()));
    config.getOptional(KafkaOptions.BOOTSTRAP_SERVERS).ifPresent(s -> common.put(servers, s));
  }

  /** Returns the warnings about the file of properties. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  public String textTopic() {
    return textTopic;
  }

  public String commandsTopic() {
    return commandsTopic;
  }

  public String resultsTopic() {
    return resultsTopic;
  }

  public String rejectedTopic() {
    return rejectedTopic;
  }

  /**
   * Returns the topic for the replies to commands for all keys. A job runs without it if it must.
   */
  public String allKeysTopic() {
    return allKeysTopic;
  }

  public String bootstrapServers() {
    return common.getProperty(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG);
  }

  /** Returns a copy of the properties that the user gave for all Kafka clients. */
  public Properties clientProperties() {
    Properties properties = new Properties();
    properties.putAll(common);
    return properties;
  }

  List<String> topics() {
    return List.of(textTopic, commandsTopic, resultsTopic, rejectedTopic);
  }

  OffsetsInitializer startOfText() {
    return startOfText;
  }

  Properties sourceProperties() {
    Properties properties = clientProperties();
    properties.putIfAbsent(ConsumerConfig.GROUP_ID_CONFIG, "lookback");
    // A command topic that the broker made by itself would not be compacted, and would lose rules.
    properties.putIfAbsent(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    properties.putIfAbsent(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    properties.putIfAbsent(KafkaSourceOptions.PARTITION_DISCOVERY_INTERVAL_MS.key(), "5000");
    return properties;
  }

  Properties sinkProperties() {
    Properties properties = clientProperties();
    // Fifteen minutes is the most that a broker allows by default. It would refuse the connector's
    // own default of an hour.
    properties.putIfAbsent(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, "900000");
    return properties;
  }

  Duration transactionTimeout() {
    String name = ProducerConfig.TRANSACTION_TIMEOUT_CONFIG;
    String millis = sinkProperties().getProperty(name).strip();
    if (!millis.matches("\\d{1,10}")) {
      throw new IllegalConfigurationException(
          "the Kafka property %s must be a number of milliseconds, not %s", name, millis);
    }
    return Duration.ofMillis(Long.parseLong(millis));
  }

  private void load(String file) {
    try {
      common.putAll(PropertiesFile.read(file, warnings::add));
    } catch (IOException | IllegalArgumentException e) {
      throw new IllegalConfigurationException(
          KafkaOptions.PROPERTIES_FILE.key() + ": cannot read " + file + ": " + e.getMessage(), e);
    }
  }

  private static String topic(ReadableConfig config, ConfigOption<String> option) {
    try {
      Topic.validate(config.get(option));
      return config.get(option);
    } catch (InvalidTopicException e) {
      throw new IllegalConfigurationException(option.key() + ": " + e.getMessage(), e);
    }
  }

  @SuppressWarnings("deprecation") // The connector still takes Kafka's old enum.
  private static OffsetsInitializer startingOffsets(String value, ZoneId zone) {
    try {
      return switch (value) {
        case "earliest" -> OffsetsInitializer.earliest();
        case "latest" -> OffsetsInitializer.latest();
        case "committed" -> OffsetsInitializer.committedOffsets(OffsetResetStrategy.EARLIEST);
        default -> OffsetsInitializer.timestamp(Timestamps.parse(value, zone));
      };
    } catch (BadInputException e) {
      throw new IllegalConfigurationException(
          KafkaOptions.STARTING_OFFSETS.key()
              + " must be earliest, latest, committed or an instant such as 2026-01-31T00:00:00Z,"
              + " not "
              + value,
          e);
    }
  }
}
