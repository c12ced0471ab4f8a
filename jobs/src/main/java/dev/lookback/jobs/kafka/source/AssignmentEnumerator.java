package dev.lookback.jobs.kafka.source;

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
 * Wraps the Kafka connector's enumerator, so that a reader can ask whether all partitions have been
 * assigned. A reader without partitions may mark itself idle only after that. Otherwise the job's
 * watermark could advance past the messages of a partition that the reader is about to get.
 */
final class AssignmentEnumerator
    implements SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> {
  /**
   * The reader's question and the enumerator's answer. The enumerator stays silent until all
   * partitions are assigned, so the reader repeats the question until it gets the answer.
   */
  enum Signal implements SourceEvent {
    ARE_ALL_ASSIGNED,
    ALL_ARE_ASSIGNED
  }

  private final SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> connector;
  private final SplitEnumeratorContext<KafkaPartitionSplit> context;

  AssignmentEnumerator(
      SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> connector,
      SplitEnumeratorContext<KafkaPartitionSplit> context) {
    this.connector = connector;
    this.context = context;
  }

  @Override
  public void handleSourceEvent(int subtask, SourceEvent event) {
    if (event != Signal.ARE_ALL_ASSIGNED) {
      connector.handleSourceEvent(subtask, event);
    } else if (allAreAssigned() && context.registeredReaders().containsKey(subtask)) {
      context.sendEventToSourceReader(subtask, Signal.ALL_ARE_ASSIGNED);
    }
  }

  private boolean allAreAssigned() {
    try {
      // Taking a snapshot is safe here: the connector's has no side effect, and ignores the
      // checkpoint's id.
      KafkaSourceEnumState state = connector.snapshotState(0);
      return state.initialDiscoveryFinished() && state.unassignedSplits().isEmpty();
    } catch (Exception e) {
      throw new FlinkRuntimeException("Cannot tell which partitions are assigned", e);
    }
  }

  @Override
  public void start() {
    connector.start();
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
