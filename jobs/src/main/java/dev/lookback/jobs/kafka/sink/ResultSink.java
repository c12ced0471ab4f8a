package dev.lookback.jobs.kafka.sink;

import dev.lookback.jobs.kafka.failure.KafkaFailures;
import dev.lookback.jobs.kafka.failure.TopicLookup;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.lineage.LineageVertex;
import org.apache.flink.streaming.api.lineage.LineageVertexProvider;
import org.apache.kafka.clients.admin.Admin;

/**
 * A Flink sink that writes results to one topic. Flink's Kafka connector does the writing, and this
 * sink reads the state that the connector's own sink wrote. {@link TransactionalIds} and {@link
 * ConfirmingCommitter} describe what it adds.
 */
public final class ResultSink<T>
    implements TwoPhaseCommittingStatefulSink<T, KafkaWriterState, KafkaCommittable>,
        SupportsPostCommitTopology<KafkaCommittable>,
        LineageVertexProvider {
  private static final long serialVersionUID = 1L;

  private final String topic;
  private final Properties properties;
  private final DeliveryGuarantee guarantee;
  private final TransactionalIds ids;
  private final KafkaRecordSerializationSchema<T> messages;
  private final boolean isOptional;

  /**
   * Creates the sink. {@code messages} must write to {@code topic}.
   *
   * @param isOptional whether the topic is one that a job of an earlier release did not need. The
   *     sink then creates it, and only logs its messages if it may not.
   */
  public ResultSink(
      String topic,
      Properties producerProperties,
      DeliveryGuarantee guarantee,
      String transactionalIdPrefix,
      KafkaRecordSerializationSchema<T> messages,
      boolean isOptional) {
    this.isOptional = isOptional;
    this.topic = topic;
    this.properties = producerProperties;
    this.guarantee = guarantee;
    this.ids = new TransactionalIds(transactionalIdPrefix, topic);
    this.messages = messages;
  }

  @Override
  public PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> createWriter(
      WriterInitContext context) throws IOException {
    return restoreWriter(context, List.of());
  }

  @Override
  public PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> restoreWriter(
      WriterInitContext context, Collection<KafkaWriterState> restored) throws IOException {
    boolean transactional = guarantee == DeliveryGuarantee.EXACTLY_ONCE;
    try {
      if (isOptional) {
        TopicLookup.prepareForWriting(properties, topic);
      }
      if (transactional) {
        prepareTopic(context, restored);
      }
      PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> writer =
          connector(guarantee)
              .restoreWriter(
                  WatchedMailbox.in(context, topic),
                  restored.stream().map(ids::withClosedPrefix).toList());
      if (transactional) {
        closeAdminClientOf(writer);
      }
      return new ResultWriter<>(writer, topic);
    } catch (ExecutionException | RuntimeException e) {
      if (isOptional && TopicLookup.isRefusal(e)) {
        return new LoggingWriter<>(topic, KafkaFailures.describe(e), restored);
      }
      KafkaFailures.endJobIfIncurable(e, topic, true);
      throw new IOException("Cannot begin to write to " + topic, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while beginning to write to " + topic);
    }
  }

  private void prepareTopic(WriterInitContext context, Collection<KafkaWriterState> restored)
      throws ExecutionException, InterruptedException {
    Admin admin = Admin.create(properties);
    try {
      TopicLookup.describe(admin, topic, true);
      ids.abortEarlierTransactions(admin, context.getTaskInfo(), restored);
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  /**
   * Closes the admin client with which the connector's writer has listed the open transactions. The
   * writer never uses or closes it again, so each restart would leave one more thread behind.
   */
  private static void closeAdminClientOf(Object writer) {
    try {
      if (FieldUtils.readField(writer, "adminClient", true) instanceof Admin admin) {
        admin.close(Duration.ZERO);
      }
    } catch (IllegalAccessException e) {
      throw new IllegalStateException("Cannot close the connector's admin client", e);
    }
  }

  @Override
  public Committer<KafkaCommittable> createCommitter(CommitterInitContext context) {
    // Restored transactions must be committed even if the job now runs without transactions.
    return new ConfirmingCommitter(
        connector(DeliveryGuarantee.EXACTLY_ONCE).createCommitter(context),
        properties,
        topic,
        context.metricGroup().addGroup("lookback").counter("unconfirmedTransactions"));
  }

  @Override
  public SimpleVersionedSerializer<KafkaCommittable> getCommittableSerializer() {
    return new DescribedTransaction.Serializer(connector(guarantee).getCommittableSerializer());
  }

  @Override
  public SimpleVersionedSerializer<KafkaWriterState> getWriterStateSerializer() {
    return connector(guarantee).getWriterStateSerializer();
  }

  @Override
  public void addPostCommitTopology(DataStream<CommittableMessage<KafkaCommittable>> committed) {
    connector(guarantee).addPostCommitTopology(committed);
  }

  @Override
  public LineageVertex getLineageVertex() {
    return connector(guarantee).getLineageVertex();
  }

  private KafkaSink<T> connector(DeliveryGuarantee delivery) {
    return KafkaSink.<T>builder()
        .setKafkaProducerConfig(properties)
        .setDeliveryGuarantee(delivery)
        .setTransactionalIdPrefix(ids.prefix())
        // The default strategy takes a new transactional id for each checkpoint. Brokers remember
        // each id for a week, and a job that starts without state has to visit them all before it
        // can write.
        .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
        .setRecordSerializer(messages)
        .build();
  }
}
