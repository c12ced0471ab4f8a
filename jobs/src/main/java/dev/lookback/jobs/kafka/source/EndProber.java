package dev.lookback.jobs.kafka.source;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the brokers which topic they have under the reader's name for it, and which of a reader's
 * partitions have been read to their end. The reader's thread calls {@link #follow}. One other
 * thread calls {@link #probe} and {@link #close}.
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

  /** For how long a message that was found unread is taken to be still there. */
  private static final long UNREAD_MILLIS = 1000;

  private static final long NEVER = Long.MAX_VALUE;

  /** Has the reader's isolation level, so it sees the same messages and end offsets. */
  private final Consumer<byte[], byte[]> consumer;

  /** Describes the topic, and finds the end offsets that include open transactions. */
  private final Admin admin;

  private final String topic;

  private final Map<TopicPartition, Progress> partitions = new ConcurrentHashMap<>();

  /** Since when the brokers have answered without an outage, or {@link #NEVER} during one. */
  private long reachableSince = NEVER;

  private long warnedAt;
  private volatile boolean closing;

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
     * on, there is no need to fetch again before {@code behindUntil}. Then there is, because
     * retention may have deleted the message.
     */
    long behindAt = NEVER;

    long behindUntil;

    Progress(long startingOffset) {
      next = new AtomicLong(startingOffset);
    }
  }

  EndProber(String topic, Properties readerProperties) {
    this.topic = topic;
    Properties properties = new Properties();
    properties.putAll(readerProperties);
    properties.remove(ConsumerConfig.CLIENT_ID_CONFIG);
    properties.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    properties.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "10");
    properties.put(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, "65536");
    consumer =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    admin = Admin.create(properties);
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
  Probe probe() throws InterruptedException {
    long askedAt = System.currentTimeMillis();
    Map<TopicPartition, Progress> followed = new HashMap<>(partitions);
    Set<TopicPartition> readToEnd = new HashSet<>();
    Probe.Topic found = null;
    try {
      found = describeTopic();
      // A topic that was made again may lack some of the partitions.
      int count = found.partitions();
      followed.keySet().removeIf(partition -> partition.partition() >= count);
      Map<TopicPartition, Long> written = writtenOffsets(followed.keySet());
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
      if (!closing && askedAt - warnedAt >= TIMEOUT.toMillis()) {
        warnedAt = askedAt;
        LOG.warn("Time stands still until the brokers of {} answer: {}", topic, e.toString());
      }
      found = null;
      reachableSince = NEVER;
      readToEnd.clear();
    }
    return new Probe(askedAt, reachableSince, readToEnd, found);
  }

  private Probe.Topic describeTopic() throws InterruptedException {
    DescribeTopicsOptions options = new DescribeTopicsOptions().timeoutMs((int) TIMEOUT.toMillis());
    TopicDescription found =
        requireNonNull(
            await(admin.describeTopics(List.of(topic), options).allTopicNames()).get(topic));
    return new Probe.Topic(found.topicId(), found.partitions().size());
  }

  private Map<TopicPartition, Long> writtenOffsets(Set<TopicPartition> followed)
      throws InterruptedException {
    Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
    followed.forEach(partition -> wanted.put(partition, OffsetSpec.latest()));
    ListOffsetsOptions options = new ListOffsetsOptions().timeoutMs((int) TIMEOUT.toMillis());
    Map<TopicPartition, Long> written = new HashMap<>();
    await(admin.listOffsets(wanted, options).all())
        .forEach((partition, end) -> written.put(partition, end.offset()));
    return written;
  }

  /** Waits for the admin client's answer, and throws its failure as a consumer would. */
  private static <T> T await(KafkaFuture<T> answer) throws InterruptedException {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RetriableException passing
          ? passing
          : new KafkaException(e.getCause());
    }
  }

  private boolean isReadTo(long end, TopicPartition partition, Progress progress) {
    long next = progress.next.get();
    boolean standsStill = next == progress.previous;
    progress.previous = next;
    long from = progress.emptyUntil >= 0 ? Math.max(next, progress.emptyUntil) : next;
    if (from >= end || end == 0) {
      return true;
    }
    if (!standsStill
        || (next == progress.behindAt && System.currentTimeMillis() < progress.behindUntil)) {
      return false;
    }
    seek(partition, from);
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    while (consumer.position(partition, TIMEOUT) < end) {
      if (!consumer.poll(POLL).isEmpty()) {
        progress.behindAt = next;
        progress.behindUntil = System.currentTimeMillis() + UNREAD_MILLIS;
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

  /** Makes a probe that is under way end soon, as the last one. Any thread may call this. */
  void wakeUp() {
    closing = true;
    consumer.wakeup();
    admin.close(Duration.ZERO);
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    consumer.close();
  }
}
