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

/** The Kafka keys of the job's topics. */
public final class MessageKeys {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  /** Two names in which every byte is escaped, with room to spare. */
  private static final int MAX_RULE_KEY_BYTES = 16 * EventReader.MAX_NAME_BYTES;

  /** A rule's tenant and id. */
  record RuleName(String key, String id) {}

  private MessageKeys() {}

  /** Returns the key of a tenant's results. */
  public static byte[] ofResult(String tenant) {
    return tenant.getBytes(UTF_8);
  }

  /** Returns {@code ["tenant","id"]}, under which compaction keeps a rule's latest version. */
  public static byte[] ofRule(String tenant, String id) {
    return JSON.createArrayNode().add(tenant).add(id).toString().getBytes(UTF_8);
  }

  /** Returns {@code ["tenant"]}, under which compaction removes old queries and never a rule. */
  public static byte[] ofQuery(String tenant) {
    return JSON.createArrayNode().add(tenant).toString().getBytes(UTF_8);
  }

  static RuleName readRule(byte @Nullable [] key) {
    JsonNode array = parse(key);
    if (!array.isArray() || array.size() != 2) {
      throw new BadInputException(
          "a command without a value removes a rule, and needs the Kafka key [\"tenant\",\"id\"]");
    }
    return new RuleName(
        EventReader.name(array.get(0), "key"), EventReader.name(array.get(1), "id"));
  }

  /** Returns the {@code source} of a message's rejection. */
  static String sourceOf(ConsumerRecord<?, ?> message) {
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
