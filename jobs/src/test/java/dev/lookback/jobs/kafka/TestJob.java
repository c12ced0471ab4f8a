package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;

import dev.lookback.event.Result;
import dev.lookback.jobs.CliRun;
import dev.lookback.jobs.Main;
import dev.lookback.jobs.config.ConfigLoader;
import java.io.File;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.functions.FilterFunction;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;

/** The Kafka job on the shared servers, with topics of its own and the shipped Flink settings. */
final class TestJob implements AutoCloseable {

  /** Set this, and a task fails after so many further results. */
  static final AtomicInteger FAIL_AFTER = new AtomicInteger();

  final Configuration config;
  final TestTopics topics;
  FlinkRest rest;

  private final Servers servers;
  private JobID id;

  /** Creates the topics. The settings are {@code key=value}. */
  TestJob(Servers servers, String... settings) throws InterruptedException {
    this.servers = servers;
    config = new ConfigLoader(Main.options(), warning -> {}).read("../conf/flink.yaml");
    String name = UUID.randomUUID().toString().substring(0, 8);
    for (String role : new String[] {"text", "commands", "results", "rejected"}) {
      set("lookback.kafka.topics." + role + "=" + name + "-" + role);
    }
    set(
        "lookback.kafka.bootstrap-servers=" + servers.broker.address,
        "lookback.window=256kb",
        "lookback.index.policy=eager",
        "lookback.max-out-of-orderness=500ms",
        "lookback.quiet-after=500ms",
        "parallelism.default=2",
        "execution.checkpointing.dir=" + servers.folder.resolve(name).toUri(),
        "execution.checkpointing.interval=500ms",
        "execution.checkpointing.min-pause=300ms",
        "restart-strategy.exponential-delay.initial-backoff=100ms");
    set(settings);
    topics = new TestTopics(config);
  }

  void set(String... settings) {
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      config.setString(parts[0], parts[1]);
    }
  }

  /** Returns the settings that give another job this one's topic names, and its savepoint. */
  String[] resumingSettings(String... more) {
    Stream<String> own =
        config.toMap().entrySet().stream()
            .filter(
                entry ->
                    entry.getKey().matches("lookback.kafka.topics.*|execution.state-recovery.path"))
            .map(entry -> entry.getKey() + "=" + entry.getValue());
    return Stream.concat(own, Stream.of(more)).toArray(String[]::new);
  }

  /** Runs a command line with this job's settings. */
  CliRun lookback(String... args) {
    return CliRun.of(withSettings(args));
  }

  /** Returns the arguments, and then those of this job's settings that they do not give. */
  Object[] withSettings(String... args) {
    Stream<String> settings =
        config.toMap().entrySet().stream()
            .filter(
                entry ->
                    Stream.of(args).noneMatch(arg -> arg.startsWith("-D" + entry.getKey() + "=")))
            .map(entry -> "-D" + entry.getKey() + "=" + entry.getValue());
    return Stream.concat(Stream.of(args), settings).toArray();
  }

  TestJob start() throws Exception {
    submit();
    await().ignoreExceptions().until(() -> !rest.get("").get("vertices").isEmpty() && rest.runs());
    return this;
  }

  void submit() throws Exception {
    topics.flush();
    KafkaJob job = new KafkaJob(config);
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(job.flinkConfiguration());
    job.addTo(env)
        .filter(new Saboteur())
        .uid("saboteur")
        .sinkTo(new DiscardingSink<>())
        .uid("nowhere");
    id = servers.flink.submitJob(env.getStreamGraph().getJobGraph()).get().getJobID();
    rest = new FlinkRest(servers.flink.getRestAddress().get(), id.toString());
  }

  /** Waits until the job has ended by itself, and returns why. */
  Throwable awaitFailure() throws Exception {
    JobResult result =
        servers.flink.requestJobResult(id).get(TestTopics.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    id = null;
    return result
        .getSerializedThrowable()
        .orElseThrow()
        .deserializeError(getClass().getClassLoader());
  }

  /** Stops with a savepoint, from which the next start resumes. */
  void suspend() throws Exception {
    stop(false);
  }

  void stop(boolean drain) throws Exception {
    String folder = servers.folder.resolve("savepoints").toUri().toString();
    String savepoint =
        servers
            .flink
            .stopWithSavepoint(id, folder, drain, SavepointFormatType.CANONICAL)
            .get(TestTopics.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    set("execution.state-recovery.path=" + savepoint);
    id = null;
  }

  /** Cancels the job. The next start resumes from its latest checkpoint, if it has taken one. */
  void cancel() throws Exception {
    servers.flink.cancelJob(id).get();
    servers.flink.requestJobResult(id).get();
    Path own =
        new File(URI.create(config.toMap().get("execution.checkpointing.dir")))
            .toPath()
            .resolve(id.toString());
    id = null;
    if (Files.isDirectory(own)) {
      try (Stream<Path> checkpoints = Files.list(own)) {
        checkpoints
            .filter(folder -> Files.exists(folder.resolve("_metadata")))
            .max(
                Comparator.comparingLong(
                    folder -> Long.parseLong(folder.getFileName().toString().substring(4))))
            .ifPresent(latest -> set("execution.state-recovery.path=" + latest.toUri()));
      }
    }
  }

  @Override
  public void close() throws Exception {
    topics.close();
    if (id != null) {
      servers.flink.cancelJob(id).get();
      servers.flink.requestJobResult(id).get();
    }
  }

  private static final class Saboteur implements FilterFunction<Result<String>> {
    private static final long serialVersionUID = 1L;

    @Override
    public boolean filter(Result<String> result) {
      if (FAIL_AFTER.getAndUpdate(left -> Math.max(0, left - 1)) == 1) {
        throw new IllegalStateException("injected failure");
      }
      return false;
    }
  }
}
