package dev.lookback.jobs.kafka.sink;

import java.util.Collection;
import java.util.List;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stands in for the writer of a topic that the job may not use, and logs that each message is not
 * written.
 */
final class LoggingWriter<T>
    implements PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> {
  private static final Logger LOG = LoggerFactory.getLogger(LoggingWriter.class);

  private final String advice;

  /** It is kept for a later start, at which the topic may be usable again. */
  private final List<KafkaWriterState> restored;

  LoggingWriter(String topic, String cause, Collection<KafkaWriterState> restored) {
    this.restored = List.copyOf(restored);
    advice =
        "the job cannot use the topic %s (%s). Create it, let the job write to it, and restart the job"
            .formatted(topic, cause);
    LOG.warn("Commands for all keys will take effect but get no reply, because {}", advice);
  }

  @Override
  public void write(T message, Context context) {
    LOG.warn("A command for all keys has taken effect but gets no reply, because {}", advice);
  }

  @Override
  public void flush(boolean endOfInput) {}

  @Override
  public Collection<KafkaCommittable> prepareCommit() {
    return List.of();
  }

  @Override
  public List<KafkaWriterState> snapshotState(long checkpointId) {
    return restored;
  }

  @Override
  public void close() {}
}
