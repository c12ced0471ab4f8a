package dev.lookback.jobs.kafka.client;

import dev.lookback.event.Request;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.kafka.MessageKeys;
import dev.lookback.jobs.kafka.Topics;
import dev.lookback.jobs.reply.Reply;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Makes the Kafka clients and messages with which a running job is reached. */
public final class KafkaClients {
  private KafkaClients() {}

  /**
   * Returns a consumer that commits no offsets by itself, and has no group unless {@code overrides}
   * name one.
   */
  public static Consumer<byte[], byte[]> consumer(
      KafkaSettings kafka, Map<String, String> overrides) {
    Properties properties = kafka.clientProperties();
    properties.remove(ConsumerConfig.GROUP_ID_CONFIG);
    properties.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
    properties.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    properties.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    properties.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    properties.putAll(overrides);
    return new KafkaConsumer<>(
        properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** Returns a producer that sends at once, and gives up on a message after the timeout. */
  public static Producer<byte[], byte[]> producer(KafkaSettings kafka, Duration timeout) {
    Properties properties = kafka.clientProperties();
    String millis = Long.toString(Math.min(timeout.toMillis(), Integer.MAX_VALUE));
    // A client needs its command's offset to recognize a rejection, and learns the offset only
    // from the broker's acknowledgement.
    properties.put(ProducerConfig.ACKS_CONFIG, "all");
    properties.put(ProducerConfig.LINGER_MS_CONFIG, "0");
    properties.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, millis);
    properties.put(ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, millis);
    properties.put(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, millis);
    return new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Returns a command's message, with the Kafka key and tombstone that compaction needs. */
  public static ProducerRecord<byte[], byte[]> commandMessage(
      KafkaSettings kafka,
      @Nullable String tenant,
      String id,
      @Nullable Request request,
      byte[] json) {
    return new ProducerRecord<>(
        kafka.commandsTopic(),
        Reply.changesRules(request) ? MessageKeys.ofRule(tenant, id) : MessageKeys.ofQuery(tenant),
        request instanceof Request.Unwatch ? null : json);
  }

  /** Returns the partitions of a topic, and throws a {@link BadInputException} if it is missing. */
  public static List<TopicPartition> partitionsOf(
      Consumer<?, ?> consumer, KafkaSettings kafka, String topic, Duration timeout) {
    List<TopicPartition> partitions =
        consumer.partitionsFor(topic, timeout).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList();
    if (partitions.isEmpty()) {
      throw Topics.missing(kafka, topic);
    }
    return partitions;
  }

  /** Closes a consumer, also in a thread that has been interrupted. */
  public static void close(Consumer<?, ?> consumer, Duration patience) {
    boolean wasInterrupted = Thread.interrupted();
    consumer.close(CloseOptions.timeout(patience));
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
