package dev.lookback.jobs.kafka.sink;

import dev.lookback.jobs.kafka.failure.KafkaFailures;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;

/** Wraps the connector's writer, describes its transactions, and watches its failures. */
final class ResultWriter<T>
    implements PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> {
  private final PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> connector;
  private final String topic;
  private ResultTally tally = new ResultTally();

  ResultWriter(
      PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> connector,
      String topic) {
    this.connector = connector;
    this.topic = topic;
  }

  @Override
  public void write(T result, Context context) throws IOException, InterruptedException {
    tally.add(result);
    try {
      connector.write(result, context);
    } catch (IOException | RuntimeException e) {
      KafkaFailures.endJobIfIncurable(e, topic);
      throw e;
    }
  }

  @Override
  public void flush(boolean endOfInput) throws IOException, InterruptedException {
    try {
      connector.flush(endOfInput);
    } catch (IOException | RuntimeException e) {
      KafkaFailures.endJobIfIncurable(e, topic);
      throw e;
    }
  }

  @Override
  public Collection<KafkaCommittable> prepareCommit() throws IOException, InterruptedException {
    String results = tally.describe();
    tally = new ResultTally();
    return connector.prepareCommit().stream()
        .<KafkaCommittable>map(transaction -> new DescribedTransaction(transaction, results))
        .toList();
  }

  @Override
  public List<KafkaWriterState> snapshotState(long checkpointId) throws IOException {
    return connector.snapshotState(checkpointId);
  }

  @Override
  public void close() throws Exception {
    connector.close();
  }
}
