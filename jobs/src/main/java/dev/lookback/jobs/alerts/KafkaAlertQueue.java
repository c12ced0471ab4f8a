package dev.lookback.jobs.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lookback.event.Alert;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.json.JsonWriter;
import dev.lookback.jobs.json.ResultReader;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.kafka.MessageKeys;
import dev.lookback.jobs.kafka.Topics;
import dev.lookback.jobs.kafka.client.KafkaClients;
import dev.lookback.jobs.kafka.failure.KafkaFailures;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/**
 * The committed alerts of the results topic, read as a member of a consumer group. The group's
 * offsets never pass an alert that has not been removed. Senders in one group share the partitions,
 * and take over from one that dies.
 */
public final class KafkaAlertQueue implements AlertQueue {
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration COMMIT_INTERVAL = Duration.ofSeconds(1);

  /** How long a killed sender keeps its partitions. Kafka's default is 45 s. */
  private static final String SESSION_TIMEOUT_MILLIS = "10000";

  private final KafkaSettings kafka;
  private final AlertSelection selection;
  private final Duration timeout;
  private final Consumer<String> warnings;
  private final org.apache.kafka.clients.consumer.Consumer<byte[], byte[]> consumer;
  private final Deque<ConsumerRecord<byte[], byte[]>> unread = new ArrayDeque<>();
  private final Map<TopicPartition, OffsetAndMetadata> uncommitted = new HashMap<>();

  /** Where the old messages end, in each partition that the group had not read before. */
  private final Map<TopicPartition, Long> oldEnds = new HashMap<>();

  private long polledAt = System.nanoTime();
  private long committedAt = System.nanoTime();
  private boolean hasRemoved;

  /** Joins the group, and throws a {@link BadInputException} if the broker or topic is missing. */
  public KafkaAlertQueue(
      KafkaSettings kafka,
      String group,
      AlertSelection selection,
      Duration timeout,
      Consumer<String> warnings) {
    this.kafka = kafka;
    this.selection = selection;
    this.timeout = timeout;
    this.warnings = warnings;
    try {
      consumer = KafkaClients.consumer(kafka, properties(kafka, group));
      try {
        Set<TopicPartition> partitions =
            Set.copyOf(KafkaClients.partitionsOf(consumer, kafka, kafka.resultsTopic(), timeout));
        if (selection.since() != Long.MIN_VALUE) {
          oldEnds.putAll(consumer.endOffsets(partitions, timeout));
          Map<TopicPartition, OffsetAndMetadata> committed =
              consumer.committed(partitions, timeout);
          oldEnds.keySet().removeIf(partition -> committed.get(partition) != null);
        }
        consumer.subscribe(List.of(kafka.resultsTopic()), new Rebalancing());
      } catch (RuntimeException e) {
        KafkaClients.close(consumer, Duration.ZERO);
        throw e;
      }
    } catch (KafkaException e) {
      throw Topics.explain(kafka, e);
    }
  }

  /**
   * Returns the consumer group for a receiver and a tenant, which is null for all. Senders that
   * differ in either must not share a group, or each would get only some of its alerts.
   */
  public static String groupOf(Receiver receiver, @Nullable String key) {
    String identity = receiver.endpoint().identity() + (key == null ? "" : " " + key);
    return "lookback-alerts-" + UUID.nameUUIDFromBytes(identity.getBytes(UTF_8));
  }

  @Override
  public @Nullable Alert<String> peek() {
    if (unread.isEmpty() || System.nanoTime() - polledAt > COMMIT_INTERVAL.toNanos()) {
      poll(unread.isEmpty() ? POLL : Duration.ZERO);
    }
    for (; !unread.isEmpty(); pass()) {
      ConsumerRecord<byte[], byte[]> message = unread.getFirst();
      Alert<String> alert =
          selection.select(
              message, message.offset() < oldEnds.getOrDefault(partitionOf(message), 0L), warnings);
      if (alert != null) {
        return alert;
      }
    }
    return null;
  }

  @Override
  public void remove() {
    pass();
    hasRemoved = true;
  }

  @Override
  public void recordRefusal(String reason) throws IOException, InterruptedException {
    ConsumerRecord<byte[], byte[]> message = unread.getFirst();
    Result<String> alert = ResultReader.read(message.value());
    Rejection<String> rejection =
        new Rejection<>(
            alert.key(),
            alert.id(),
            reason,
            EventReader.origin(MessageKeys.sourceOf(message), message.value()));
    byte[] key = MessageKeys.ofResult(requireNonNull(alert.key()));
    try (Producer<byte[], byte[]> producer = KafkaClients.producer(kafka, timeout)) {
      producer
          .send(new ProducerRecord<>(kafka.rejectedTopic(), key, JsonWriter.result(rejection)))
          .get();
    } catch (KafkaException | ExecutionException e) {
      throw new IOException(
          reason + ", which cannot be recorded: " + Topics.explain(kafka, e).getMessage(), e);
    }
  }

  @Override
  public void pause(Duration time) {
    // A member that does not poll is put out of its group.
    for (long end = System.nanoTime() + time.toNanos(); System.nanoTime() - end < 0; ) {
      poll(POLL);
    }
  }

  /** Commits what was delivered, and leaves the group. */
  @Override
  public void close() {
    KafkaClients.close(consumer, Duration.ofSeconds(5));
  }

  private void pass() {
    ConsumerRecord<byte[], byte[]> message = unread.removeFirst();
    uncommitted.put(partitionOf(message), new OffsetAndMetadata(message.offset() + 1));
  }

  private void poll(Duration wait) {
    try {
      if (hasRemoved || System.nanoTime() - committedAt > COMMIT_INTERVAL.toNanos()) {
        commit();
      }
      if (unread.isEmpty()) {
        consumer.resume(consumer.paused());
      } else {
        consumer.pause(consumer.assignment());
      }
      consumer.poll(wait).forEach(unread::add);
    } catch (RetriableException e) {
      warnings.accept(Topics.explain(kafka, e).getMessage() + "; trying again");
    } catch (KafkaException e) {
      throw Topics.explain(kafka, e);
    }
    polledAt = System.nanoTime();
  }

  private void commit() {
    try {
      if (!uncommitted.isEmpty()) {
        consumer.commitSync(Map.copyOf(uncommitted), timeout);
        uncommitted.clear();
      }
    } catch (RetriableException | RebalanceInProgressException | CommitFailedException e) {
      if (hasRemoved) {
        warnings.accept(
            "cannot commit what was delivered, so it may be delivered again: "
                + KafkaFailures.describe(e));
      }
    }
    hasRemoved = false;
    committedAt = System.nanoTime();
  }

  private static TopicPartition partitionOf(ConsumerRecord<?, ?> message) {
    return new TopicPartition(message.topic(), message.partition());
  }

  private static Map<String, String> properties(KafkaSettings kafka, String group) {
    Map<String, String> properties = new HashMap<>();
    properties.put(ConsumerConfig.GROUP_ID_CONFIG, group);
    properties.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    properties.put(ConsumerConfig.METADATA_MAX_AGE_CONFIG, "5000");
    Properties given = kafka.clientProperties();
    if (!given.containsKey(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG)
        && !given.containsKey(ConsumerConfig.GROUP_PROTOCOL_CONFIG)) {
      properties.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, SESSION_TIMEOUT_MILLIS);
    }
    return properties;
  }

  /** Leaves the unread messages of a partition to the member that gets it next. */
  private final class Rebalancing implements ConsumerRebalanceListener {
    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
      commit();
      onPartitionsLost(partitions);
    }

    @Override
    public void onPartitionsLost(Collection<TopicPartition> partitions) {
      unread.removeIf(message -> partitions.contains(partitionOf(message)));
      partitions.forEach(uncommitted::remove);
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {}
  }
}
