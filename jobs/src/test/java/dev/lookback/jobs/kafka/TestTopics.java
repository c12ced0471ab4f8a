package dev.lookback.jobs.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.jobs.json.ReplyJson;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.kafka.client.JobClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/**
 * Uses a job's topics as its users do: it writes text, sends commands and reads committed results.
 */
public final class TestTopics implements AutoCloseable {
  /** The timeout of every wait. It is generous, because only a failing test waits this long. */
  static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("lookback.test.patience", 180));

  final KafkaSettings kafka;
  final Admin admin;

  /** The messages behind the results that {@link #committed} has read. */
  final List<ConsumerRecord<byte[], byte[]>> messages = new ArrayList<>();

  private final KafkaProducer<String, String> producer;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final JobClient client;
  private final List<Result<String>> committed = new ArrayList<>();

  TestTopics(Configuration config) throws InterruptedException {
    kafka = new KafkaSettings(config);
    Topics.create(kafka);
    await().ignoreExceptions().untilAsserted(() -> Topics.require(kafka, PATIENCE));
    admin = Admin.create(kafka.clientProperties());
    producer = newProducer(kafka.clientProperties());
    Properties properties = kafka.clientProperties();
    properties.put("isolation.level", "read_committed");
    properties.put("auto.offset.reset", "earliest");
    consumer =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    consumer.assign(
        Stream.of(kafka.resultsTopic(), kafka.rejectedTopic())
            .flatMap(topic -> consumer.partitionsFor(topic).stream())
            .map(info -> new TopicPartition(info.topic(), info.partition()))
            .toList());
    client = new JobClient(kafka, PATIENCE);
  }

  public static ConditionFactory await() {
    return Awaitility.await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(150))
        .atMost(PATIENCE);
  }

  public static KafkaProducer<String, String> newProducer(Properties properties) {
    // A new partition may refuse the first batch and accept the second, which would reorder them.
    // With one request in flight that cannot happen.
    properties.put("max.in.flight.requests.per.connection", "1");
    return new KafkaProducer<>(properties, new StringSerializer(), new StringSerializer());
  }

  Future<RecordMetadata> text(Integer partition, Long timestamp, String key, String value) {
    return producer.send(new ProducerRecord<>(kafka.textTopic(), partition, timestamp, key, value));
  }

  Future<RecordMetadata> text(String key, String value) {
    return text(null, null, key, value);
  }

  Future<RecordMetadata> command(Long timestamp, String key, String value) {
    return producer.send(new ProducerRecord<>(kafka.commandsTopic(), null, timestamp, key, value));
  }

  /** Writes one message in a transaction, and leaves the transaction open. */
  KafkaProducer<String, String> openTransaction(String id, String topic, String key, String value)
      throws Exception {
    Properties properties = kafka.clientProperties();
    properties.put("transactional.id", id);
    properties.put("transaction.timeout.ms", "900000");
    KafkaProducer<String, String> sender = newProducer(properties);
    sender.initTransactions();
    sender.beginTransaction();
    sender.send(new ProducerRecord<>(topic, key, value)).get();
    return sender;
  }

  void configure(String topic, String name, String value) throws Exception {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    AlterConfigOp change =
        new AlterConfigOp(new ConfigEntry(name, value), AlterConfigOp.OpType.SET);
    admin.incrementalAlterConfigs(Map.of(resource, List.of(change))).all().get();
    await().until(() -> setting(topic, name).equals(value));
  }

  String setting(String topic, String name) throws Exception {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    return admin.describeConfigs(List.of(resource)).all().get().get(resource).get(name).value();
  }

  void flush() {
    producer.flush();
  }

  List<Result<String>> ask(Command<String> command) throws InterruptedException {
    return client.ask(command);
  }

  Answer<String> query(String key, String pattern) throws InterruptedException {
    return (Answer<String>)
        ask(Command.query(key, 0, "q" + System.nanoTime(), Query.of(pattern))).get(0);
  }

  /** Returns the results of this type that are committed by now, each tenant's in order. */
  <T> List<T> committed(Class<T> type) {
    for (ConsumerRecord<byte[], byte[]> message : consumer.poll(Duration.ofMillis(20))) {
      Result<String> result = ResultReader.read(message.value());
      assertThat(message.key() == null ? null : new String(message.key(), UTF_8))
          .isEqualTo(result.key());
      assertThat(message.topic())
          .isEqualTo(result instanceof Rejection ? kafka.rejectedTopic() : kafka.resultsTopic());
      committed.add(result);
      messages.add(message);
    }
    return committed.stream().filter(type::isInstance).map(type::cast).toList();
  }

  /**
   * Waits until at least {@code count} results of this type are committed, and returns them all.
   */
  <T> List<T> awaitCommitted(Class<T> type, int count) {
    await().untilAsserted(() -> assertThat(committed(type)).hasSizeGreaterThanOrEqualTo(count));
    return committed(type);
  }

  List<AllKeysReply<String>> committedReplies() {
    return committedValues(kafka.allKeysTopic()).stream()
        .map(value -> ReplyJson.read(value.getBytes(UTF_8)))
        .toList();
  }

  /** Reads a topic of one partition to its end, leaving out tombstones. */
  List<String> committedValues(String topic) {
    Properties properties = kafka.clientProperties();
    properties.put("isolation.level", "read_committed");
    properties.put("auto.offset.reset", "earliest");
    List<String> values = new ArrayList<>();
    try (KafkaConsumer<String, String> reader =
        new KafkaConsumer<>(properties, new StringDeserializer(), new StringDeserializer())) {
      TopicPartition partition = new TopicPartition(topic, 0);
      reader.assign(List.of(partition));
      long end = reader.endOffsets(List.of(partition)).get(partition);
      while (reader.position(partition) < end) {
        reader.poll(Duration.ofMillis(20)).forEach(message -> values.add(message.value()));
      }
    }
    values.removeIf(Objects::isNull);
    return values;
  }

  @Override
  public void close() {
    client.close();
    admin.close(Duration.ZERO);
    producer.close(Duration.ZERO);
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
