package dev.lookback.jobs.kafka.client;

import dev.lookback.event.Command;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.kafka.MessageKeys;
import dev.lookback.jobs.kafka.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.flink.util.TimeUtils;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * Sends commands to the running job and waits for their replies, one command at a time. It reads
 * uncommitted results, so a reply does not have to wait for a checkpoint. Failures are thrown as
 * {@link BadInputException}.
 */
public final class JobClient implements AutoCloseable {
  private final KafkaSettings kafka;
  private final Duration timeout;
  private final Consumer<byte[], byte[]> consumer;
  private final Producer<byte[], byte[]> producer;

  /**
   * Connects to Kafka and starts listening for replies. The timeout applies separately to each
   * request to the broker and to each wait for a reply.
   */
  public JobClient(KafkaSettings kafka, Duration timeout) {
    this.kafka = kafka;
    this.timeout = timeout;
    try {
      consumer =
          new KafkaConsumer<>(
              consumerProperties(), new ByteArrayDeserializer(), new ByteArrayDeserializer());
      try {
        listen();
        producer =
            new KafkaProducer<>(
                producerProperties(), new ByteArraySerializer(), new ByteArraySerializer());
      } catch (RuntimeException e) {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
        throw e;
      }
    } catch (KafkaException e) {
      throw Topics.explain(kafka, e);
    }
  }

  /**
   * Sends a command and returns its reply. The reply is the parts of an answer, the parts of a list
   * of rules, an acknowledgement (after the look-back alert, if there is one), or a rejection.
   *
   * <p>The command's own timestamp is not sent. The job uses that of the Kafka message.
   */
  public List<Result<String>> ask(Command<String> command) throws InterruptedException {
    try {
      return await(command, MessageKeys.sourceOf(producer.send(message(command)).get()));
    } catch (KafkaException | ExecutionException e) {
      throw Topics.explain(kafka, e);
    }
  }

  private ProducerRecord<byte[], byte[]> message(Command<String> command) {
    byte[] key =
        changesRules(command)
            ? MessageKeys.ofRule(command.key(), command.id())
            : MessageKeys.ofQuery(command.key());
    byte[] value =
        command.request() instanceof Request.Unwatch
            ? null
            : JsonWriter.commandWithoutTimestamp(command);
    return new ProducerRecord<>(kafka.commandsTopic(), key, value);
  }

  private List<Result<String>> await(Command<String> command, String source) {
    byte[] tenant = MessageKeys.ofResult(command.key());
    Reply reply = new Reply(command, source);
    long deadline = System.nanoTime() + timeout.toNanos();
    for (long left = timeout.toNanos(); left > 0; left = deadline - System.nanoTime()) {
      for (ConsumerRecord<byte[], byte[]> message : consumer.poll(Duration.ofNanos(left))) {
        // A rejection has no Kafka key if the job could not read the command's tenant.
        if ((message.key() == null || Arrays.equals(message.key(), tenant))
            && read(message.value()).map(reply::add).orElse(false)) {
          return reply.parts();
        }
      }
    }
    throw new BadInputException(
        "no reply within %s: is the job running on %s? If it is catching up, raise --timeout%s"
            .formatted(
                TimeUtils.formatWithHighestUnit(timeout),
                kafka.bootstrapServers(),
                changesRules(command)
                    ? ". The command was sent, and takes effect when the job reads it"
                    : ""));
  }

  /**
   * Parses a result. Returns empty for any other message, including a result type that only a later
   * release knows.
   */
  private static Optional<Result<String>> read(byte @Nullable [] value) {
    try {
      return Optional.ofNullable(value).map(ResultReader::read);
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }

  private static boolean changesRules(Command<String> command) {
    return command.request() instanceof Rule || command.request() instanceof Request.Unwatch;
  }

  /** Checks that the topics exist, and moves to the current end of the two reply topics. */
  private void listen() {
    partitionsOf(kafka.commandsTopic());
    List<TopicPartition> replies = new ArrayList<>(partitionsOf(kafka.resultsTopic()));
    replies.addAll(partitionsOf(kafka.rejectedTopic()));
    consumer.assign(replies);
    consumer.endOffsets(replies, timeout).forEach(consumer::seek);
  }

  private List<TopicPartition> partitionsOf(String topic) {
    List<TopicPartition> partitions =
        consumer.partitionsFor(topic, timeout).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList();
    if (partitions.isEmpty()) {
      throw Topics.missing(kafka, topic);
    }
    return partitions;
  }

  private Properties consumerProperties() {
    Properties properties = kafka.clientProperties();
    properties.remove(ConsumerConfig.GROUP_ID_CONFIG);
    properties.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    properties.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_uncommitted");
    properties.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    return properties;
  }

  private Properties producerProperties() {
    Properties properties = kafka.clientProperties();
    String millis = Long.toString(Math.min(timeout.toMillis(), Integer.MAX_VALUE));
    // The client needs its command's offset to recognize a rejection, and learns the offset only
    // from the broker's acknowledgement.
    properties.put(ProducerConfig.ACKS_CONFIG, "all");
    properties.put(ProducerConfig.LINGER_MS_CONFIG, "0");
    properties.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, millis);
    properties.put(ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, millis);
    properties.put(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, millis);
    return properties;
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
