package dev.lookback.jobs.kafka.source;

import dev.lookback.jobs.kafka.failure.KafkaFailures;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.util.FlinkRuntimeException;
import org.jspecify.annotations.Nullable;

/**
 * Wraps the Kafka connector's enumerator, so that a reader can ask how many partitions have been
 * assigned. No reader may advance its watermark while the topic has more. Otherwise the job's time
 * could pass the messages of a partition that nobody reads yet.
 */
final class AssignmentEnumerator
    implements SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> {
  /** The reader's question. It is repeated until the answer covers the whole topic. */
  record HowManyAssigned() implements SourceEvent {}

  /** The answer. It reaches a reader after the reader's own share of these partitions. */
  record Assigned(int partitions) implements SourceEvent {}

  private final SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> connector;
  private final SplitEnumeratorContext<KafkaPartitionSplit> context;
  private final String topic;

  AssignmentEnumerator(
      SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> connector,
      SplitEnumeratorContext<KafkaPartitionSplit> context,
      String topic) {
    this.topic = topic;
    this.connector = connector;
    this.context = context;
  }

  @Override
  public void handleSourceEvent(int subtask, SourceEvent event) {
    if (!(event instanceof HowManyAssigned)) {
      connector.handleSourceEvent(subtask, event);
    } else if (context.registeredReaders().containsKey(subtask)) {
      context.sendEventToSourceReader(subtask, new Assigned(assignedPartitions()));
    }
  }

  /** Returns 0 while any discovered partition has yet to reach its reader. */
  private int assignedPartitions() {
    try {
      // Taking a snapshot is safe here: the connector's has no side effect, and ignores the
      // checkpoint's id.
      KafkaSourceEnumState state = connector.snapshotState(0);
      return state.unassignedSplits().isEmpty() ? state.assignedSplits().size() : 0;
    } catch (Exception e) {
      throw new FlinkRuntimeException("Cannot tell which partitions are assigned", e);
    }
  }

  @Override
  public void start() {
    try {
      connector.start();
    } catch (RuntimeException e) {
      KafkaFailures.endJobIfIncurable(e, topic, true);
      throw e;
    }
  }

  @Override
  public void handleSplitRequest(int subtask, @Nullable String host) {
    connector.handleSplitRequest(subtask, host);
  }

  @Override
  public void addSplitsBack(List<KafkaPartitionSplit> splits, int subtask) {
    connector.addSplitsBack(splits, subtask);
  }

  @Override
  public void addReader(int subtask) {
    connector.addReader(subtask);
  }

  @Override
  public KafkaSourceEnumState snapshotState(long checkpointId) throws Exception {
    return connector.snapshotState(checkpointId);
  }

  @Override
  public void close() throws IOException {
    connector.close();
  }
}
