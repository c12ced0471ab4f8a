package dev.lookback.jobs.kafka.source;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the brokers which of a reader's partitions have been read to their end. The reader's thread
 * calls {@link #follow}. One other thread calls {@link #probe} and {@link #close}.
 *
 * <p>Comparing the reader's offset with the end offset is not enough. Transaction markers, aborted
 * messages and compaction leave offsets for which a consumer gets no message. So when a reader
 * stays at an offset before the end, the prober fetches from there to see whether a message
 * remains.
 *
 * <p>A partition also does not count as read to its end while an open transaction hides messages
 * from the reader.
 */
final class EndProber implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EndProber.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final Duration POLL = Duration.ofMillis(5);

  /**
   * If the brokers take longer than this to answer, the request has probably waited for a broker to
   * come back. That counts as an outage.
   */
  private static final long OUTAGE_MILLIS = 2000;

  private static final long NEVER = Long.MAX_VALUE;

  /** Has the reader's isolation level, so it sees the same messages and end offsets. */
  private final Consumer<byte[], byte[]> consumer;

  /** Reads uncommitted, so its end offsets include the messages of open transactions. */
  private final Consumer<byte[], byte[]> uncommitted;

  private final Map<TopicPartition, Progress> partitions = new ConcurrentHashMap<>();

  /** Since when the brokers have answered without an outage, or {@link #NEVER} during one. */
  private long reachableSince = NEVER;

  /** How far the reader has come in one partition, and what earlier probes found there. */
  private static final class Progress {
    /**
     * The offset after the last message that the reader emitted. Before the first message it is the
     * split's starting offset, which may be a negative marker such as {@link
     * KafkaPartitionSplit#EARLIEST_OFFSET}.
     */
    final AtomicLong next;

    /** A probe found no message between {@code next} and this offset. It is -1 until one has. */
    long emptyUntil = -1;

    /** The value of {@code next} at the previous probe. */
    long previous = NEVER;

    /**
     * The value of {@code next} when a probe last found an unread message. Until the reader moves
     * on, there is no need to fetch again.
     */
    long behindAt = NEVER;

    Progress(long startingOffset) {
      next = new AtomicLong(startingOffset);
    }
  }

  EndProber(Properties readerProperties) {
    Properties properties = new Properties();
    properties.putAll(readerProperties);
    properties.remove(ConsumerConfig.CLIENT_ID_CONFIG);
    properties.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    properties.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "10");
    properties.put(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, "65536");
    consumer =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    properties.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_uncommitted");
    uncommitted =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /**
   * Adds a partition to those that are probed. Returns a counter that the reader must keep at the
   * offset after its last emitted message.
   */
  AtomicLong follow(KafkaPartitionSplit split) {
    Progress progress = new Progress(split.getStartingOffset());
    partitions.put(split.getTopicPartition(), progress);
    return progress.next;
  }

  /**
   * Probes all partitions once. If the brokers do not answer, the result reports no partition as
   * read to its end.
   */
  Probe probe() {
    long askedAt = System.currentTimeMillis();
    Map<TopicPartition, Progress> followed = Map.copyOf(partitions);
    Set<TopicPartition> readToEnd = new HashSet<>();
    try {
      Map<TopicPartition, Long> written = uncommitted.endOffsets(followed.keySet(), TIMEOUT);
      Map<TopicPartition, Long> ends = consumer.endOffsets(followed.keySet(), TIMEOUT);
      long now = System.currentTimeMillis();
      reachableSince = now - askedAt > OUTAGE_MILLIS ? now : Math.min(reachableSince, now);
      followed.forEach(
          (partition, progress) -> {
            long end = ends.getOrDefault(partition, NEVER);
            if (end >= written.getOrDefault(partition, NEVER)
                && isReadTo(end, partition, progress)) {
              readToEnd.add(partition);
            }
          });
    } catch (RetriableException e) {
      LOG.warn(
          "Time stands still until the brokers of {} answer: {}", followed.keySet(), e.toString());
      reachableSince = NEVER;
      readToEnd.clear();
    }
    return new Probe(askedAt, reachableSince, readToEnd);
  }

  private boolean isReadTo(long end, TopicPartition partition, Progress progress) {
    long next = progress.next.get();
    boolean standsStill = next == progress.previous;
    progress.previous = next;
    long from = progress.emptyUntil >= 0 ? Math.max(next, progress.emptyUntil) : next;
    if (from >= end || end == 0) {
      return true;
    }
    if (!standsStill || next == progress.behindAt) {
      return false;
    }
    seek(partition, from);
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    while (consumer.position(partition, TIMEOUT) < end) {
      if (!consumer.poll(POLL).isEmpty()) {
        progress.behindAt = next;
        return false;
      }
      if (System.nanoTime() - deadline > 0) {
        return false;
      }
    }
    progress.emptyUntil = end;
    return true;
  }

  private void seek(TopicPartition partition, long from) {
    consumer.unsubscribe();
    consumer.assign(List.of(partition));
    if (from >= 0) {
      consumer.seek(partition, from);
    } else if (from == KafkaPartitionSplit.EARLIEST_OFFSET) {
      consumer.seekToBeginning(List.of(partition));
    } // Otherwise the group's committed offset applies, as it does for the reader.
  }

  /** Ends a probe that is under way with a {@code WakeupException}. Any thread may call this. */
  void wakeUp() {
    uncommitted.wakeup();
    consumer.wakeup();
  }

  @Override
  public void close() {
    try (uncommitted) {
      consumer.close();
    }
  }
}
