package dev.lookback.jobs.kafka.source;

import dev.lookback.LookbackTypes;
import dev.lookback.event.Result;
import dev.lookback.jobs.kafka.failure.KafkaFailures;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.api.java.typeutils.ResultTypeQueryable;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.types.Either;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * A Flink source that emits the events and rejections of one topic. It makes its own watermarks, so
 * add it to a job with {@code WatermarkStrategy.noWatermarks()}. Flink's Kafka connector does the
 * reading, and {@link SplitGate} guards the offsets that it saves. {@link PartitionClock} describes
 * the watermarks.
 *
 * @param <T> the type of the events
 */
public final class TopicSource<T>
    implements Source<Either<Result<String>, T>, KafkaPartitionSplit, KafkaSourceEnumState>,
        ResultTypeQueryable<Either<Result<String>, T>> {
  private static final long serialVersionUID = 1L;

  private final String topic;
  private final Properties properties = new Properties();
  private final OffsetsInitializer start;
  private final Decoder<T> decoder;
  private final TimeRules rules;

  /**
   * Creates a source for the topic. It begins at {@code start}, unless the job is restored from
   * state.
   */
  public TopicSource(
      String topic,
      Properties consumerProperties,
      OffsetsInitializer start,
      Decoder<T> decoder,
      TimeRules rules) {
    this.topic = topic;
    this.start = new ResetToEarliest(start, topic);
    this.decoder = decoder;
    this.rules = rules;
    properties.putAll(consumerProperties);
    properties.putIfAbsent(KafkaSourceOptions.CLIENT_ID_PREFIX.key(), topic);
    // The connector sets this value for the reader (see ResetToEarliest). The prober needs the same
    // value to see the same messages.
    properties.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
  }

  @Override
  public SourceReader<Either<Result<String>, T>, KafkaPartitionSplit> createReader(
      SourceReaderContext context) throws Exception {
    TimedDecoder<T> timed = new TimedDecoder<>(decoder, rules, context.metricGroup());
    try {
      return new TimedReader<>(
          connector(new Schema<>(timed, getProducedType())).createReader(context),
          timed,
          topic,
          properties,
          context);
    } catch (KafkaException e) {
      KafkaFailures.endJobIfIncurable(e, topic, true);
      throw e;
    }
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context) {
    return new AssignmentEnumerator(connector().createEnumerator(context), context, topic);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState state)
      throws IOException {
    // If the topic has been renamed, its partitions are discovered as new ones.
    KafkaSourceEnumState ofThisTopic =
        new KafkaSourceEnumState(
            state.splits().stream()
                .filter(saved -> saved.split().getTopic().equals(topic))
                .collect(Collectors.toSet()),
            state.initialDiscoveryFinished());
    return new AssignmentEnumerator(
        connector().restoreEnumerator(context, ofThisTopic), context, topic);
  }

  @Override
  public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
    return new IdentifiedSplit.Serializer(connector().getSplitSerializer());
  }

  @Override
  public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
    return connector().getEnumeratorCheckpointSerializer();
  }

  @Override
  public Boundedness getBoundedness() {
    return Boundedness.CONTINUOUS_UNBOUNDED;
  }

  @Override
  public TypeInformation<Either<Result<String>, T>> getProducedType() {
    return Types.EITHER(LookbackTypes.results(Types.STRING), decoder.eventType());
  }

  /** Returns a connector for the enumerator and the serializers, which decode no messages. */
  private KafkaSource<byte[]> connector() {
    return connector(KafkaRecordDeserializationSchema.valueOnly(ByteArrayDeserializer.class));
  }

  private <E> KafkaSource<E> connector(KafkaRecordDeserializationSchema<E> schema) {
    Properties own = new Properties();
    own.putAll(properties);
    own.remove(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG);
    return KafkaSource.<E>builder()
        .setKafkaSubscriber(new TopicSubscriber(topic))
        .setProperties(own)
        .setStartingOffsets(start)
        .setDeserializer(schema)
        .build();
  }

  /**
   * Keeps the given starting offsets, but makes the reader continue at the oldest message if
   * retention has deleted the one that it was to read next. After a start at the latest offset or
   * at an instant, the connector would otherwise jump to the end and skip the messages that remain.
   */
  private record ResetToEarliest(OffsetsInitializer start, String topic)
      implements OffsetsInitializer {
    @Override
    public Map<TopicPartition, Long> getPartitionOffsets(
        Collection<TopicPartition> partitions, PartitionOffsetsRetriever retriever) {
      try {
        return start.getPartitionOffsets(partitions, retriever);
      } catch (RuntimeException e) {
        KafkaFailures.endJobIfIncurable(e, topic);
        throw e;
      }
    }

    @Override
    @SuppressWarnings("deprecation") // The connector still takes Kafka's old enum.
    public OffsetResetStrategy getAutoOffsetResetStrategy() {
      return OffsetResetStrategy.EARLIEST;
    }
  }

  /**
   * Passes the connector's messages to one reader's {@link TimedDecoder}. The interface is {@code
   * Serializable}, but this object is created with its reader and is never serialized.
   */
  private record Schema<T>(
      TimedDecoder<T> timed, TypeInformation<Either<Result<String>, T>> getProducedType)
      implements KafkaRecordDeserializationSchema<Either<Result<String>, T>> {
    @Override
    public void deserialize(
        ConsumerRecord<byte[], byte[]> message, Collector<Either<Result<String>, T>> out) {
      timed.emit(message, out);
    }
  }
}
