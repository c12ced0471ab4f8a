package dev.lookback.jobs.kafka.client;

import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.kafka.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicAuthorizationException;

/**
 * Follows all partitions of some topics, without a consumer group. A partition that appears later
 * is read from its beginning. Failures are thrown as {@link BadInputException}.
 */
public final class TopicTail implements AutoCloseable {
  /** The start that skips all messages that are there already. */
  public static final long END = Long.MAX_VALUE;

  private static final Duration DISCOVERY_INTERVAL = Duration.ofSeconds(5);
  private static final Duration POLL = Duration.ofMillis(100);

  private final KafkaSettings kafka;
  private final Consumer<byte[], byte[]> consumer;
  private final List<String> topics;
  private final Map<TopicPartition, Long> endsAtStart;
  private final Set<TopicPartition> behind;
  private long discoveredAt = System.nanoTime();

  /**
   * Connects to Kafka.
   *
   * @param topics the topics, which must exist, except for that of the replies for all keys
   * @param from the Kafka timestamp at which to begin, or {@link #END}
   */
  public TopicTail(
      KafkaSettings kafka,
      List<String> topics,
      boolean onlyCommitted,
      long from,
      Duration timeout) {
    this.kafka = kafka;
    this.topics = topics;
    try {
      consumer =
          KafkaClients.consumer(
              kafka,
              Map.of(
                  ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                  onlyCommitted ? "read_committed" : "read_uncommitted",
                  ConsumerConfig.METADATA_MAX_AGE_CONFIG,
                  Long.toString(DISCOVERY_INTERVAL.toMillis())));
      try {
        consumer.assign(partitions(timeout));
        endsAtStart = consumer.endOffsets(consumer.assignment(), timeout);
        seek(from, timeout);
      } catch (RuntimeException e) {
        KafkaClients.close(consumer, Duration.ZERO);
        throw e;
      }
    } catch (KafkaException e) {
      throw Topics.explain(kafka, e);
    }
    behind = new HashSet<>(endsAtStart.keySet());
  }

  /** Returns the next messages, or none after a short wait. It outlasts a broker's outage. */
  public ConsumerRecords<byte[], byte[]> poll() {
    try {
      if (System.nanoTime() - discoveredAt > DISCOVERY_INTERVAL.toNanos()) {
        discoveredAt = System.nanoTime();
        discover();
      }
      return consumer.poll(POLL);
    } catch (RetriableException outage) {
      return ConsumerRecords.empty();
    } catch (KafkaException e) {
      throw Topics.explain(kafka, e);
    }
  }

  /** Returns whether the message was there when this reader started. */
  public boolean isOld(ConsumerRecord<?, ?> message) {
    return message.offset()
        < endsAtStart.getOrDefault(new TopicPartition(message.topic(), message.partition()), 0L);
  }

  /** Returns whether {@link #poll} has returned all old messages. */
  public boolean isCaughtUp() {
    try {
      behind.removeIf(each -> consumer.position(each, POLL) >= endsAtStart.getOrDefault(each, 0L));
    } catch (RetriableException outage) {
      return false;
    }
    return behind.isEmpty();
  }

  @Override
  public void close() {
    KafkaClients.close(consumer, Duration.ZERO);
  }

  private void seek(long from, Duration timeout) {
    if (from <= 0) {
      consumer.seekToBeginning(endsAtStart.keySet());
      return;
    }
    Map<TopicPartition, Long> times = new HashMap<>();
    endsAtStart.keySet().forEach(partition -> times.put(partition, from));
    Map<TopicPartition, OffsetAndTimestamp> found =
        from == END ? Map.of() : consumer.offsetsForTimes(times, timeout);
    endsAtStart.forEach(
        (partition, end) -> {
          OffsetAndTimestamp first = found.get(partition);
          consumer.seek(partition, first == null ? end : Math.min(end, first.offset()));
        });
  }

  private void discover() {
    Set<TopicPartition> all = new HashSet<>(consumer.assignment());
    if (all.addAll(partitions(Duration.ofSeconds(1)))) {
      consumer.assign(all);
    }
  }

  private List<TopicPartition> partitions(Duration timeout) {
    List<TopicPartition> partitions = new ArrayList<>();
    for (String topic : topics) {
      try {
        partitions.addAll(KafkaClients.partitionsOf(consumer, kafka, topic, timeout));
      } catch (BadInputException | TopicAuthorizationException e) {
        // The job creates this topic when it starts, and runs without it if it must.
        if (!topic.equals(kafka.allKeysTopic())) {
          throw e;
        }
      }
    }
    return partitions;
  }
}
