package dev.lookback.bench.operator;

import dev.lookback.LookbackFunction;
import dev.lookback.LookbackSettings;
import dev.lookback.LookbackTypes;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.cli.EmbeddedFlink;
import dev.lookback.jobs.cli.ScratchFolder;
import dev.lookback.jobs.config.ConfigLoader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import org.apache.commons.io.FileUtils;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.checkpoint.CheckpointStatsSnapshot;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;

/**
 * Runs the function to be measured in a job on an embedded Flink, at parallelism 1, with the
 * RocksDB and checkpoint settings of conf/flink.yaml. The job sends records only when the benchmark
 * calls {@link #feed}.
 */
final class BenchJob implements AutoCloseable {
  private static final MemorySize ROCKSDB_MEMORY = MemorySize.ofMebiBytes(512);

  final SharedCounters dashboard;
  private final ScratchFolder scratch = new ScratchFolder();
  private final MiniCluster cluster;
  private final JobID job;

  /**
   * Starts the job.
   *
   * @param sample which answers to keep for checking
   */
  BenchJob(
      KeyedCoProcessFunction<String, TextRecord<String>, Command<String>, Result<String>> function,
      Workload workload,
      Duration checkpointInterval,
      Predicate<Answer<String>> sample)
      throws Exception {
    dashboard = SharedCounters.open(workload, sample);
    Configuration config = configuration(checkpointInterval);
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config);
    SingleOutputStreamOperator<TextRecord<String>> text =
        env.fromSequence(0, 1L << 50)
            .process(new WorkloadEmitter(), LookbackTypes.textRecords(Types.STRING));
    text.connect(text.getSideOutput(WorkloadEmitter.COMMANDS))
        .keyBy(TextRecord::key, Command::key, Types.STRING)
        .transform("measured", LookbackTypes.results(Types.STRING), new WatchedOperator(function))
        .filter(BenchJob::keep)
        .sinkTo(new DiscardingSink<>());
    JobGraph graph = env.getStreamGraph().getJobGraph();
    cluster =
        new MiniCluster(new MiniClusterConfiguration.Builder().setConfiguration(config).build());
    cluster.start();
    job = cluster.submitJob(graph).get().getJobID();
  }

  static LookbackFunction<String> lookback(LookbackSettings.Builder settings) {
    return new LookbackFunction<>(Types.STRING, settings.build());
  }

  /**
   * Sends this many more records, and returns the seconds until the operator has processed them.
   */
  double feed(long records) throws Exception {
    long began = System.nanoTime();
    dashboard.allowed.addAndGet(records);
    await(
        () ->
            dashboard.processed.get() >= dashboard.allowed.get()
                && Gauges.value("waitingBytes") == 0);
    return (System.nanoTime() - began) / 1e9;
  }

  /** Sends the commands at once, and returns the seconds until the last reply. */
  double ask(List<Command<String>> batch, ObjLongConsumer<Result<String>> onReply)
      throws Exception {
    AtomicInteger replies = new AtomicInteger();
    AtomicLong lastAt = new AtomicLong();
    dashboard.onReply =
        (reply, nanos) -> {
          onReply.accept(reply, nanos);
          lastAt.set(System.nanoTime());
          replies.incrementAndGet();
        };
    long began = System.nanoTime();
    dashboard.commands.addAll(batch);
    await(() -> replies.get() == batch.size());
    return (lastAt.get() - began) / 1e9;
  }

  /** Waits until the job has built all the trees that it is going to build by itself. */
  void awaitIdle() throws Exception {
    for (long before = -1; before != Gauges.value("work"); ) {
      before = Gauges.value("work");
      Thread.sleep(300);
    }
  }

  /** Waits for a condition, and throws if the job fails first. */
  void await(BooleanSupplier condition) throws Exception {
    while (!condition.getAsBoolean()) {
      if (cluster.getJobStatus(job).get().isTerminalState()) {
        cluster.requestJobResult(job).get().toJobExecutionResult(getClass().getClassLoader());
      }
      Thread.sleep(10);
    }
  }

  /** Takes a checkpoint, and returns the bytes that it had to write. */
  long checkpointBytes() throws Exception {
    cluster.triggerCheckpoint(job).get();
    return checkpoints().getHistory().getLatestCompletedCheckpoint().getCheckpointedSize();
  }

  /** Takes a full snapshot in Flink's uncompressed, canonical format, and returns its size. */
  long savepointBytes() throws Exception {
    Path folder = scratch.path().resolve("savepoint");
    cluster
        .triggerSavepoint(job, folder.toUri().toString(), false, SavepointFormatType.CANONICAL)
        .get();
    return FileUtils.sizeOfDirectory(folder.toFile());
  }

  CheckpointStatsSnapshot checkpoints() throws Exception {
    return Objects.requireNonNull(
        cluster.getArchivedExecutionGraph(job).get().getCheckpointStatsSnapshot());
  }

  @Override
  public void close() throws Exception {
    try (scratch) {
      cluster.close();
    }
  }

  private Configuration configuration(Duration checkpointInterval) {
    Path file = Path.of(System.getProperty("lookback.root"), "conf", "flink.yaml");
    Configuration config = new ConfigLoader(List.of()).read(file.toString());
    config.set(CheckpointingOptions.CHECKPOINTING_INTERVAL, checkpointInterval);
    config.set(
        CheckpointingOptions.CHECKPOINTS_DIRECTORY,
        scratch.path().resolve("checkpoints").toUri().toString());
    config.set(CheckpointingOptions.MIN_PAUSE_BETWEEN_CHECKPOINTS, Duration.ZERO);
    config.set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay");
    config.set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_ATTEMPTS, 1);
    config.set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_DELAY, Duration.ZERO);
    config.set(TaskManagerOptions.MANAGED_MEMORY_SIZE, ROCKSDB_MEMORY);
    config.setString("metrics.reporter.bench.factory.class", Gauges.class.getName());
    return EmbeddedFlink.configure(config, scratch);
  }

  private static boolean keep(Result<String> result) {
    SharedCounters dashboard = SharedCounters.current();
    if (result instanceof Rejection) {
      throw new IllegalStateException(result.toString());
    }
    if (result instanceof Answer<String> answer && dashboard.sample.test(answer)) {
      dashboard.sampled.add(answer);
    }
    if (result instanceof Alert) {
      dashboard.alerts.incrementAndGet();
    } else if (!(result instanceof Answer<String> part && part.more())) {
      long now = System.nanoTime();
      if (dashboard.firstAnswerAt == 0) {
        dashboard.firstAnswerAt = now;
      }
      dashboard.onReply.accept(
          result, now - Objects.requireNonNullElse(dashboard.arrivedAt.remove(result.id()), now));
    }
    return true;
  }
}
