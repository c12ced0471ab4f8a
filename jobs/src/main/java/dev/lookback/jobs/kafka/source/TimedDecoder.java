package dev.lookback.jobs.kafka.source;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.jobs.json.EventReader;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.types.Either;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decodes one reader's messages and keeps a {@link PartitionClock} for each of its partitions. It
 * replaces the timestamps that are missing or too far ahead of the wall clock.
 */
final class TimedDecoder<T> {
  private record Partition(PartitionClock clock, AtomicLong nextOffset) {}

  private static final Logger LOG = LoggerFactory.getLogger(TimedDecoder.class);

  private final Decoder<T> decoder;
  private final TimeRules rules;
  private final Counter rejectedMessages;
  private final Counter replacedTimestamps;
  private final Map<Integer, Partition> partitions = new HashMap<>();

  TimedDecoder(Decoder<T> decoder, TimeRules rules, MetricGroup metrics) {
    this.decoder = decoder;
    this.rules = rules;
    MetricGroup group = metrics.addGroup("lookback");
    rejectedMessages = group.counter("rejectedMessages");
    replacedTimestamps = group.counter("replacedTimestamps");
  }

  void add(TopicPartition partition, AtomicLong nextOffset) {
    PartitionClock clock = new PartitionClock(rules, System.currentTimeMillis());
    partitions.put(partition.partition(), new Partition(clock, nextOffset));
  }

  void emit(ConsumerRecord<byte[], byte[]> message, Collector<Either<Result<String>, T>> out) {
    Partition partition = partition(message.partition());
    Either<Result<String>, T> decoded = decode(message, partition.clock.inFirstBacklog());
    if (decoded.isLeft()) {
      rejectedMessages.inc();
      out.collect(decoded);
    } else {
      out.collect(Either.Right(timed(decoded.right(), message.timestamp(), partition.clock)));
    }
    partition.nextOffset.lazySet(message.offset() + 1);
  }

  /** Rejects a message on which the decoder fails, because it would fail again after a restart. */
  private Either<Result<String>, T> decode(
      ConsumerRecord<byte[], byte[]> message, boolean backlog) {
    try {
      return decoder.decode(message, backlog);
    } catch (RuntimeException e) {
      String source = message.topic() + ":" + message.partition() + ":" + message.offset();
      LOG.error("Cannot decode the message at {}", source, e);
      byte[] value = Objects.requireNonNullElse(message.value(), new byte[0]);
      return Either.Left(
          new Rejection<>(
              null,
              null,
              "the job cannot decode this message: " + e.getClass().getName(),
              EventReader.origin(source, value)));
    }
  }

  private T timed(T event, long kafkaTimestamp, PartitionClock clock) {
    long now = System.currentTimeMillis();
    long timestamp = decoder.timestampOf(event);
    boolean missing = timestamp == ConsumerRecord.NO_TIMESTAMP && timestamp == kafkaTimestamp;
    if (missing || !clock.isSane(timestamp, now)) {
      replacedTimestamps.inc();
      return decoder.withTimestamp(event, clock.standIn(kafkaTimestamp, now));
    }
    clock.onEvent(timestamp, now);
    return event;
  }

  /**
   * Applies a probe to the partitions' clocks, and returns the least of their watermarks. It never
   * passes the time of the probe, since a partition may have been added after that.
   *
   * <p>A reader without partitions follows the wall clock. If it were idle instead, the other
   * readers could move the job's time on just as it gets a new partition.
   */
  long watermarkAfter(Probe probe) {
    probe.readToEnd().forEach(read -> partition(read.partition()).clock.onReadToEnd(probe));
    return partitions.values().stream()
        .mapToLong(p -> p.clock.watermark(probe.askedAt()))
        .min()
        .orElse(probe.askedAt() - rules.disorderMillis() - 1);
  }

  private Partition partition(int number) {
    return requireNonNull(partitions.get(number));
  }
}
