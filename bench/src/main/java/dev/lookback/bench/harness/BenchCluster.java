package dev.lookback.bench.harness;

import dev.lookback.jobs.cli.EmbeddedFlink;
import dev.lookback.jobs.cli.ScratchFolder;
import dev.lookback.jobs.config.ConfigLoader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.commons.io.FileUtils;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.checkpoint.CheckpointStatsSnapshot;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * An embedded Flink that runs one job, with the RocksDB and checkpoint settings of conf/flink.yaml.
 */
public class BenchCluster implements AutoCloseable {
  private static final MemorySize ROCKSDB_MEMORY = MemorySize.ofMebiBytes(512);

  private final ScratchFolder scratch = new ScratchFolder();
  private final MiniCluster cluster;
  private final JobID job;

  /** Starts the job that {@code graph} adds to the environment. */
  public BenchCluster(Duration checkpointInterval, Consumer<StreamExecutionEnvironment> graph)
      throws Exception {
    Configuration config = configuration(checkpointInterval);
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config);
    graph.accept(env);
    cluster =
        new MiniCluster(new MiniClusterConfiguration.Builder().setConfiguration(config).build());
    cluster.start();
    job = cluster.submitJob(env.getStreamGraph().getJobGraph()).get().getJobID();
  }

  /** Waits until the job has built all the trees that it is going to build by itself. */
  public void awaitIdle() throws Exception {
    for (long before = -1; before != Gauges.value("work"); ) {
      before = Gauges.value("work");
      Thread.sleep(300);
    }
  }

  /** Waits for a condition, and throws if the job fails first. */
  public void await(BooleanSupplier condition) throws Exception {
    while (!condition.getAsBoolean()) {
      if (cluster.getJobStatus(job).get().isTerminalState()) {
        cluster.requestJobResult(job).get().toJobExecutionResult(getClass().getClassLoader());
      }
      Thread.sleep(10);
    }
  }

  /** Takes a checkpoint, and returns the bytes that it had to write. */
  public long checkpointBytes() throws Exception {
    cluster.triggerCheckpoint(job).get();
    return checkpoints().getHistory().getLatestCompletedCheckpoint().getCheckpointedSize();
  }

  /** Takes a full snapshot in Flink's uncompressed, canonical format, and returns its size. */
  public long savepointBytes() throws Exception {
    Path folder = scratch.path().resolve("savepoint");
    cluster
        .triggerSavepoint(job, folder.toUri().toString(), false, SavepointFormatType.CANONICAL)
        .get();
    return FileUtils.sizeOfDirectory(folder.toFile());
  }

  public CheckpointStatsSnapshot checkpoints() throws Exception {
    return Objects.requireNonNull(
        cluster.getArchivedExecutionGraph(job).get().getCheckpointStatsSnapshot());
  }

  @Override
  public final void close() throws Exception {
    try (scratch) {
      cluster.close();
    }
  }

  private Configuration configuration(Duration checkpointInterval) {
    Path file = Path.of(System.getProperty("lookback.root"), "conf", "flink.yaml");
    Configuration config = new ConfigLoader(List.of(), System.err::println).read(file.toString());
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
}
