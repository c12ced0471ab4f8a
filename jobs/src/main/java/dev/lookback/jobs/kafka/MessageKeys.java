package dev.lookback.jobs.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.EventReader;
import java.io.IOException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Builds and parses the Kafka keys of commands and results, and names a message by its position in
 * the form {@code topic:partition:offset}.
 */
public final class MessageKeys {
  /** The Kafka header of text that is in the raw format, whatever format the job expects. */
  public static final String RAW_HEADER = "lookback-raw";

  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  /**
   * The longest rule key that is parsed. It fits a tenant and an id in which every byte is a JSON
   * escape, with room to spare.
   */
  private static final int MAX_RULE_KEY_BYTES = 16 * EventReader.MAX_NAME_BYTES;

  /** A rule's tenant, which is null for a rule for all keys, and its id. */
  record RuleName(@Nullable String key, String id) {}

  private MessageKeys() {}

  /** Returns the key of a tenant's results. */
  public static byte[] ofResult(String tenant) {
    return tenant.getBytes(UTF_8);
  }

  /**
   * Returns {@code ["tenant","id"]}, the Kafka key of a {@code watch} or {@code unwatch}. Each rule
   * has its own key, so compaction keeps the latest version of each. For all keys, the tenant is
   * null.
   */
  public static byte[] ofRule(@Nullable String tenant, String id) {
    return JSON.createArrayNode().add(tenant).add(id).toString().getBytes(UTF_8);
  }

  /**
   * Returns {@code ["tenant"]}, the Kafka key of a {@code query} or {@code rules} command. No rule
   * has this key, so compaction removes older queries but never a rule.
   */
  public static byte[] ofQuery(@Nullable String tenant) {
    return JSON.createArrayNode().add(tenant).toString().getBytes(UTF_8);
  }

  static RuleName readRule(byte @Nullable [] key) {
    JsonNode array = parse(key);
    if (!array.isArray() || array.size() != 2) {
      throw new BadInputException(
          "a command without a value removes a rule, and needs the Kafka key [\"tenant\",\"id\"], or [null,\"id\"] for all keys");
    }
    return new RuleName(
        array.get(0).isNull() ? null : EventReader.name(array.get(0), "key"),
        EventReader.name(array.get(1), "id"));
  }

  /** Returns the message's position, which a rejection of it reports as its {@code source}. */
  public static String sourceOf(ConsumerRecord<?, ?> message) {
    return source(message.topic(), message.partition(), message.offset());
  }

  /** Returns the {@code source} that a rejection of the sent message would have. */
  public static String sourceOf(RecordMetadata sent) {
    return source(sent.topic(), sent.partition(), sent.offset());
  }

  private static String source(String topic, int partition, long offset) {
    return topic + ":" + partition + ":" + offset;
  }

  private static JsonNode parse(byte @Nullable [] key) {
    try {
      return key == null || key.length > MAX_RULE_KEY_BYTES
          ? MissingNode.getInstance()
          : JSON.readTree(key);
    } catch (IOException e) {
      return MissingNode.getInstance();
    }
  }
}
