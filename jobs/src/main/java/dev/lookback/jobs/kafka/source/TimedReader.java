package dev.lookback.jobs.kafka.source;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.lookback.event.Result;
import dev.lookback.jobs.kafka.failure.KafkaFailures;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.types.Either;
import org.apache.flink.util.concurrent.ExecutorThreadFactory;

/**
 * Wraps the Kafka connector's reader and adds watermarks. A background thread runs the {@link
 * EndProber} at short intervals, and the task's thread emits a watermark after each probe.
 */
final class TimedReader<T> implements SourceReader<Either<Result<String>, T>, KafkaPartitionSplit> {
  private static final long PROBE_INTERVAL_MILLIS = 100;
  private static final long CLOSE_TIMEOUT_MILLIS = 10_000;

  private final SourceReader<Either<Result<String>, T>, KafkaPartitionSplit> connector;
  private final TimedDecoder<T> decoder;
  private final SourceReaderContext context;
  private final EndProber prober;
  private final ScheduledExecutorService proberThread =
      Executors.newSingleThreadScheduledExecutor(new ExecutorThreadFactory("lookback-end-prober"));

  /**
   * Hands a probe's result to the task's thread. Further results are dropped until that thread has
   * taken this one.
   */
  private volatile CompletableFuture<Probe> nextProbe = new CompletableFuture<>();

  private final String topic;
  private final SplitGate gate;

  /** False if the user has turned partition discovery off, so that new ones are never assigned. */
  private final boolean discovers;

  /** How many of the topic's partitions are known to have a reader. */
  private int assigned;

  private boolean brokersHaveAnswered;

  TimedReader(
      SourceReader<Either<Result<String>, T>, KafkaPartitionSplit> connector,
      TimedDecoder<T> decoder,
      String topic,
      Properties consumerProperties,
      SourceReaderContext context) {
    this.connector = connector;
    this.decoder = decoder;
    this.context = context;
    this.topic = topic;
    gate = new SplitGate(topic);
    discovers =
        KafkaSourceOptions.getOption(
                consumerProperties,
                KafkaSourceOptions.PARTITION_DISCOVERY_INTERVAL_MS,
                Long::parseLong)
            > 0;
    prober = new EndProber(topic, consumerProperties);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A failure reaches the task through nextProbe.
  public void start() {
    connector.start();
    proberThread.scheduleWithFixedDelay(this::probe, 0, PROBE_INTERVAL_MILLIS, MILLISECONDS);
  }

  private void probe() {
    try {
      Probe probe = prober.probe();
      nextProbe.complete(probe);
    } catch (InterruptedException | RuntimeException | Error e) {
      nextProbe.completeExceptionally(e);
    }
  }

  @Override
  public InputStatus pollNext(ReaderOutput<Either<Result<String>, T>> output) throws Exception {
    try {
      if (nextProbe.isDone()) {
        Probe probe = nextProbe.get();
        nextProbe = new CompletableFuture<>();
        onProbe(probe, output);
      }
      return connector.pollNext(output);
    } catch (ExecutionException | RuntimeException e) {
      KafkaFailures.endJobIfIncurable(e, topic, !brokersHaveAnswered);
      throw e;
    }
  }

  private void onProbe(Probe probe, ReaderOutput<Either<Result<String>, T>> output) {
    Probe.Topic found = probe.topic();
    if (found == null) {
      return;
    }
    brokersHaveAnswered = true;
    List<KafkaPartitionSplit> admitted = gate.admit(found);
    if (!admitted.isEmpty()) {
      admitted.forEach(split -> decoder.add(split.getTopicPartition(), prober.follow(split)));
      connector.addSplits(admitted);
    }
    if (assigned < (discovers ? found.partitions() : 1)) {
      context.sendSourceEventToCoordinator(new AssignmentEnumerator.HowManyAssigned());
    } else {
      output.emitWatermark(new Watermark(decoder.watermarkAfter(probe)));
    }
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    return CompletableFuture.anyOf(connector.isAvailable(), nextProbe)
        .handle((result, failure) -> null);
  }

  @Override
  public void addSplits(List<KafkaPartitionSplit> splits) {
    gate.add(splits);
  }

  @Override
  public void handleSourceEvents(SourceEvent event) {
    if (event instanceof AssignmentEnumerator.Assigned answer) {
      assigned = answer.partitions();
    } else {
      connector.handleSourceEvents(event);
    }
  }

  @Override
  public List<KafkaPartitionSplit> snapshotState(long checkpointId) {
    return gate.snapshot(connector.snapshotState(checkpointId));
  }

  @Override
  public void notifyCheckpointComplete(long checkpointId) throws Exception {
    connector.notifyCheckpointComplete(checkpointId);
  }

  @Override
  public void notifyNoMoreSplits() {
    connector.notifyNoMoreSplits();
  }

  @Override
  public void close() throws Exception {
    // A Kafka consumer is not thread-safe, so the prober is closed on its own thread. The shutdown
    // cancels the periodic probe, but still runs the task that is submitted here.
    proberThread.execute(prober::close);
    proberThread.shutdown();
    prober.wakeUp();
    connector.close();
    proberThread.awaitTermination(CLOSE_TIMEOUT_MILLIS, MILLISECONDS);
  }
}
