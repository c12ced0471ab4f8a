package dev.lookback.jobs.kafka.source;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.lookback.event.Result;
import dev.lookback.jobs.kafka.source.AssignmentEnumerator.Signal;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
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

  private boolean allAssigned;

  TimedReader(
      SourceReader<Either<Result<String>, T>, KafkaPartitionSplit> connector,
      TimedDecoder<T> decoder,
      Properties consumerProperties,
      SourceReaderContext context) {
    this.connector = connector;
    this.decoder = decoder;
    this.context = context;
    this.prober = new EndProber(consumerProperties);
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
    } catch (RuntimeException | Error e) {
      nextProbe.completeExceptionally(e);
    }
  }

  @Override
  public InputStatus pollNext(ReaderOutput<Either<Result<String>, T>> output) throws Exception {
    if (nextProbe.isDone()) {
      Probe probe = nextProbe.get();
      nextProbe = new CompletableFuture<>();
      if (!allAssigned) {
        context.sendSourceEventToCoordinator(Signal.ARE_ALL_ASSIGNED);
      } else if (decoder.hasPartitions()) {
        output.markActive();
        output.emitWatermark(new Watermark(decoder.watermarkAfter(probe)));
      } else {
        output.markIdle();
      }
    }
    return connector.pollNext(output);
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    return CompletableFuture.anyOf(connector.isAvailable(), nextProbe)
        .handle((result, failure) -> null);
  }

  @Override
  public void addSplits(List<KafkaPartitionSplit> splits) {
    splits.forEach(split -> decoder.add(split.getTopicPartition(), prober.follow(split)));
    connector.addSplits(splits);
  }

  @Override
  public void handleSourceEvents(SourceEvent event) {
    if (event == Signal.ALL_ARE_ASSIGNED) {
      allAssigned = true;
    } else {
      connector.handleSourceEvents(event);
    }
  }

  @Override
  public List<KafkaPartitionSplit> snapshotState(long checkpointId) {
    return connector.snapshotState(checkpointId);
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
