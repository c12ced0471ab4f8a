package dev.lookback.jobs.kafka;

import static org.apache.flink.configuration.ConfigOptions.key;

import dev.lookback.jobs.json.EventLayout;
import dev.lookback.jobs.time.EpochScale;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.connector.base.DeliveryGuarantee;

/** The settings of the Kafka job and its clients. */
public final class KafkaOptions {
  /** What the messages of the text topic hold. */
  public enum TextFormat {
    /** The Kafka key is the tenant and the value is the record. */
    RAW,
    /** The value is a JSON object that holds the record, and perhaps its tenant and time. */
    JSON
  }

  /** The unit of a time that JSON text gives as a number. */
  public enum EpochUnit {
    SECONDS,
    MILLISECONDS,
    MICROSECONDS,
    NANOSECONDS
  }

  public static final ConfigOption<String> BOOTSTRAP_SERVERS =
      key("lookback.kafka.bootstrap-servers")
          .stringType()
          .defaultValue("127.0.0.1:9092")
          .withDescription("The brokers to contact first, as HOST:PORT, separated by commas.");

  public static final ConfigOption<Map<String, String>> PROPERTIES =
      key("lookback.kafka.properties")
          .mapType()
          .noDefaultValue()
          .withDescription("Kafka client properties, for every consumer, producer and admin.");

  public static final ConfigOption<String> PROPERTIES_FILE =
      key("lookback.kafka.properties-file")
          .stringType()
          .noDefaultValue()
          .withDescription("A file of Kafka client properties; the place for secrets.");

  public static final ConfigOption<String> TEXT_TOPIC = topic("text");
  public static final ConfigOption<String> COMMANDS_TOPIC = topic("commands");
  public static final ConfigOption<String> RESULTS_TOPIC = topic("results");
  public static final ConfigOption<String> REJECTED_TOPIC = topic("rejected");

  public static final ConfigOption<String> ALL_KEYS_TOPIC =
      key("lookback.kafka.topics.all-keys")
          .stringType()
          .noDefaultValue()
          .withDescription(
              "The topic for the replies to commands for all keys; by default the results topic's name with -all-keys.");

  public static final ConfigOption<String> STARTING_OFFSETS =
      key("lookback.kafka.starting-offsets")
          .stringType()
          .defaultValue("earliest")
          .withDescription(
              "Where a job without state begins to read text: earliest, latest, committed, or an"
                  + " ISO-8601 instant.");

  public static final ConfigOption<DeliveryGuarantee> DELIVERY_GUARANTEE =
      key("lookback.kafka.delivery-guarantee")
          .enumType(DeliveryGuarantee.class)
          .defaultValue(DeliveryGuarantee.EXACTLY_ONCE)
          .withDescription("How results and rejections are written.");

  public static final ConfigOption<String> TRANSACTIONAL_ID_PREFIX =
      key("lookback.kafka.transactional-id-prefix")
          .stringType()
          .defaultValue("lookback")
          .withDescription("Begins each transactional id; the topic's name follows it.");

  public static final ConfigOption<TextFormat> TEXT_FORMAT =
      key("lookback.kafka.text.format")
          .enumType(TextFormat.class)
          .defaultValue(TextFormat.RAW)
          .withDescription("What the messages of the text topic hold.");

  public static final ConfigOption<String> KEY_PATH = path("key", "tenant");
  public static final ConfigOption<String> TEXT_PATH = path("text", "record");
  public static final ConfigOption<String> TS_PATH = path("ts", "timestamp");

  public static final ConfigOption<EpochUnit> TS_UNIT =
      key(EventLayout.SETTINGS + "ts-unit")
          .enumType(EpochUnit.class)
          .defaultValue(EpochUnit.MILLISECONDS)
          .withDescription("The unit of a time that JSON text gives as a number.");

  public static final ConfigOption<Duration> MAX_CLOCK_SKEW =
      key("lookback.max-clock-skew")
          .durationType()
          .defaultValue(Duration.ofMinutes(5))
          .withDescription(
              "How far ahead of the wall clock a timestamp may be, or it is replaced.");

  private KafkaOptions() {}

  /** Returns every option of this class. */
  public static List<ConfigOption<?>> all() {
    return List.of(
        BOOTSTRAP_SERVERS,
        PROPERTIES,
        PROPERTIES_FILE,
        TEXT_TOPIC,
        COMMANDS_TOPIC,
        RESULTS_TOPIC,
        REJECTED_TOPIC,
        ALL_KEYS_TOPIC,
        STARTING_OFFSETS,
        DELIVERY_GUARANTEE,
        TRANSACTIONAL_ID_PREFIX,
        TEXT_FORMAT,
        KEY_PATH,
        TEXT_PATH,
        TS_PATH,
        TS_UNIT,
        MAX_CLOCK_SKEW);
  }

  /** Returns where the settings say that JSON text has its key, text and time. */
  public static EventLayout textLayout(ReadableConfig config) {
    return new EventLayout(
        config.get(KEY_PATH),
        config.get(TEXT_PATH),
        config.get(TS_PATH),
        EpochScale.valueOf(config.get(TS_UNIT).name()));
  }

  private static ConfigOption<String> topic(String role) {
    return key("lookback.kafka.topics." + role)
        .stringType()
        .defaultValue("lookback-" + role)
        .withDescription("The name of the " + role + " topic.");
  }

  private static ConfigOption<String> path(String field, String meaning) {
    return key(EventLayout.SETTINGS + field + "-path")
        .stringType()
        .defaultValue(field)
        .withDescription("Where JSON text holds its " + meaning + ", such as kubernetes.pod_name.");
  }
}
