package dev.lookback.jobs.kafka.source;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Result;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.types.Either;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Decodes one reader's messages and keeps a {@link PartitionClock} for each of its partitions. It
 * replaces the timestamps that are missing or too far ahead of the wall clock.
 */
final class TimedDecoder<T> {
  private record Partition(PartitionClock clock, AtomicLong nextOffset) {}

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

  boolean hasPartitions() {
    return !partitions.isEmpty();
  }

  void emit(ConsumerRecord<byte[], byte[]> message, Collector<Either<Result<String>, T>> out) {
    Partition partition = partition(message.partition());
    Either<Result<String>, T> decoded = decoder.decode(message, partition.clock.inFirstBacklog());
    if (decoded.isLeft()) {
      rejectedMessages.inc();
      out.collect(decoded);
    } else {
      out.collect(Either.Right(timed(decoded.right(), message.timestamp(), partition.clock)));
    }
    partition.nextOffset.lazySet(message.offset() + 1);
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
   * Applies a probe to the partitions' clocks, and returns the least of their watermarks. The
   * reader must have at least one partition.
   */
  long watermarkAfter(Probe probe) {
    probe.readToEnd().forEach(read -> partition(read.partition()).clock.onReadToEnd(probe));
    long now = System.currentTimeMillis();
    return partitions.values().stream().mapToLong(p -> p.clock.watermark(now)).min().orElseThrow();
  }

  private Partition partition(int number) {
    return requireNonNull(partitions.get(number));
  }
}
