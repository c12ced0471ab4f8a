package dev.lookback.jobs.file;

import dev.lookback.Lookback;
import dev.lookback.LookbackSettings;
import dev.lookback.LookbackTypes;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.cli.EmbeddedFlink;
import dev.lookback.jobs.cli.ScratchFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Either;

/** Runs input through the operator, once, on a Flink inside this process. */
public final class FileJob implements AutoCloseable {
  private static final TypeInformation<TextRecord<String>> TEXT =
      LookbackTypes.textRecords(Types.STRING);
  private static final TypeInformation<Command<String>> COMMANDS =
      LookbackTypes.commands(Types.STRING);
  private static final TypeInformation<
          Either<TextRecord<String>, Either<Command<String>, AllKeysCommand>>>
      EVENTS = Types.EITHER(TEXT, Types.EITHER(COMMANDS, LookbackTypes.allKeysCommands()));

  private final ScratchFolder scratch = new ScratchFolder();
  private final Configuration config;
  private final MiniCluster cluster;

  /** Produces the input, in the thread of the job's source. */
  public interface Feed {
    /** Sends all input. */
    void feed(Inputs inputs) throws IOException;
  }

  /**
   * The operator's inputs: text, commands, and commands for all keys. Each input keeps its own
   * order, but an event on one may overtake an event on another.
   */
  public interface Inputs {
    /** Sends one event. */
    void send(Either<TextRecord<String>, Either<Command<String>, AllKeysCommand>> event);

    /** Sends a watermark on all inputs: every further event must have a greater timestamp. */
    void watermark(long timestamp);
  }

  /** Prepares the cluster, which {@link #run} starts. */
  public FileJob(Configuration given) {
    this(given, Duration.ofMillis(10));
  }

  /** Prepares a cluster whose tasks hold an event back for at most {@code bufferTimeout}. */
  public FileJob(Configuration given, Duration bufferTimeout) {
    try {
      config = EmbeddedFlink.configure(given, scratch);
    } catch (RuntimeException e) {
      scratch.close();
      throw e;
    }
    // The settings may be those of a deployed job. This job runs only once, and must neither
    // restore from that job's checkpoints nor write among them.
    config.removeConfig(CheckpointingOptions.CHECKPOINTING_INTERVAL);
    config.removeConfig(CheckpointingOptions.CHECKPOINTS_DIRECTORY);
    config.removeConfig(CheckpointingOptions.CHECKPOINT_STORAGE);
    config.removeConfig(StateRecoveryOptions.SAVEPOINT_PATH);
    config.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
    config.set(ExecutionOptions.RUNTIME_MODE, RuntimeExecutionMode.STREAMING);
    config.set(ExecutionOptions.BUFFER_TIMEOUT, bufferTimeout);
    config.set(PipelineOptions.OBJECT_REUSE, true);
    int subtasks = config.get(CoreOptions.DEFAULT_PARALLELISM);
    // Flink's default of 64 MiB of network buffers takes time to zero, and counts against the
    // direct memory limit of a small JVM.
    MemorySize network = MemorySize.ofMebiBytes(8L + subtasks);
    config.set(TaskManagerOptions.NETWORK_MEMORY_MIN, network);
    config.set(TaskManagerOptions.NETWORK_MEMORY_MAX, network);
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(config)
                .setNumSlotsPerTaskManager(subtasks)
                .build());
  }

  /** Returns a place for a temporary file or folder, which {@link #close} removes. */
  public Path scratch(String name) {
    return scratch.path().resolve(name);
  }

  /** Takes the output, one call at a time. Each key's results come in order. */
  public interface Outputs {
    /** {@code stamp} is the time of the event behind the result, in event-time order. */
    void add(Result<String> result, long stamp);

    /** Takes the reply to a command for all keys. */
    default void add(AllKeysReply<String> reply) {
      throw new IllegalStateException("no command for all keys was sent");
    }
  }

  /** Runs the job to its end. */
  public void run(LookbackSettings settings, Feed feed, Outputs outputs) throws Exception {
    try (InProcessChannel channel = new InProcessChannel(feed, outputs)) {
      cluster.start();
      cluster.executeJobBlocking(graph(settings, channel));
    }
  }

  @Override
  public void close() {
    try (scratch) {
      cluster.closeAsync().join();
    }
  }

  private JobGraph graph(LookbackSettings settings, InProcessChannel channel) {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config);
    DataStream<Either<TextRecord<String>, Either<Command<String>, AllKeysCommand>>> events =
        env.addSource(channel.source(), "input", EVENTS);
    DataStream<Either<Command<String>, AllKeysCommand>> commands =
        events
            .flatMap(right(), Types.EITHER(COMMANDS, LookbackTypes.allKeysCommands()))
            .setParallelism(1);
    Lookback.Outputs<String> outputs =
        Lookback.keyedBy(Types.STRING)
            .settings(settings)
            .withUpstreamWatermarks()
            .process(
                events.flatMap(left(), TEXT).setParallelism(1),
                commands.flatMap(left(), COMMANDS).setParallelism(1),
                commands.flatMap(right(), LookbackTypes.allKeysCommands()).setParallelism(1));
    outputs.results().addSink(channel.sink()).name("output");
    outputs.allKeysReplies().addSink(channel.replySink()).name("replies").setParallelism(1);
    return env.getStreamGraph().getJobGraph();
  }

  private static <T, C> FlatMapFunction<Either<T, C>, T> left() {
    return (event, out) -> {
      if (event.isLeft()) {
        out.collect(event.left());
      }
    };
  }

  private static <T, C> FlatMapFunction<Either<T, C>, C> right() {
    return (event, out) -> {
      if (event.isRight()) {
        out.collect(event.right());
      }
    };
  }
}
