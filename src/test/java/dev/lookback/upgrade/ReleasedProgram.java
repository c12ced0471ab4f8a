package dev.lookback.upgrade;

import dev.lookback.Lookback;
import dev.lookback.LookbackTypes;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.SerializableTimestampAssigner;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.Collector;
import org.apache.flink.util.FileUtils;

/**
 * A user's job, written against the first release and its public API alone. It runs a {@link
 * Scenario} to the end, or stops half-way with a snapshot. The results so far are part of its
 * state, so a resumed run returns the same list as an uninterrupted one.
 *
 * <p>{@code .ci/upgrade-check} compiles it against each release. Arguments: {@code write FOLDER}
 * leaves the three kinds of snapshot and the results there, and {@code check FOLDER} resumes them.
 */
public final class ReleasedProgram {
  /** Each feeder releases one permit when it has sent all that it may. */
  private static final Semaphore FED = new Semaphore(0);

  private static final List<String> RESULTS = new CopyOnWriteArrayList<>();

  /** The kinds of snapshot, each with the state backend that writes it. */
  enum Kind {
    CANONICAL("rocksdb"),
    NATIVE("rocksdb"),
    UNALIGNED("hashmap");

    final String backend;

    Kind(String backend) {
      this.backend = backend;
    }

    Path in(Path folder) {
      return folder.resolve(name().toLowerCase(Locale.ROOT));
    }
  }

  /** Adds the operator to the job. */
  interface Wiring {
    DataStream<Result<String>> connect(
        Lookback<String> lookback,
        DataStream<TextRecord<String>> text,
        DataStream<Command<String>> commands);
  }

  private ReleasedProgram() {}

  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[1]);
    Path results = folder.resolve("results.txt");
    if (args[0].equals("write")) {
      Files.createDirectories(folder);
      Files.write(results, finish(null, "hashmap", 2));
      for (Kind kind : Kind.values()) {
        stopHalfWay(kind, folder);
      }
      return;
    }
    List<String> expected = Files.readAllLines(results);
    compare("an uninterrupted run", finish(null, "rocksdb", 2), expected);
    for (Kind kind : Kind.values()) {
      compare("resumed from " + kind, finish(kind.in(folder), kind.backend, 2), expected);
    }
  }

  /** Runs to the end, from a snapshot unless it is null, and returns all results, sorted. */
  static List<String> finish(Path snapshot, String backend, int parallelism) throws Exception {
    return finish(snapshot, backend, parallelism, Lookback::process);
  }

  static List<String> finish(Path snapshot, String backend, int parallelism, Wiring wiring)
      throws Exception {
    Path scratch = Files.createTempDirectory("lookback-upgrade");
    try {
      Configuration config = configuration(backend);
      if (snapshot != null) {
        config.setString("execution.state-recovery.path", snapshot.toUri().toString());
      }
      JobClient job = start(config, parallelism, Scenario.EVENTS, 0, wiring);
      stop(job, true, scratch, SavepointFormatType.CANONICAL);
      return RESULTS.stream().sorted().toList();
    } finally {
      FileUtils.deleteDirectory(scratch.toFile());
    }
  }

  /** Leaves a snapshot of the first half of the events in the kind's place in the folder. */
  static void stopHalfWay(Kind kind, Path folder) throws Exception {
    Path scratch = Files.createTempDirectory("lookback-upgrade");
    Configuration config = configuration(kind.backend);
    Path metadata;
    if (kind == Kind.UNALIGNED) {
      metadata = checkpointInMidFlight(config, scratch);
    } else {
      JobClient job = start(config, 2, Scenario.EVENTS / 2, 0, Lookback::process);
      SavepointFormatType format = SavepointFormatType.valueOf(kind.name());
      metadata = stop(job, false, scratch, format).resolve("_metadata");
    }
    Files.copy(metadata, Files.createDirectory(kind.in(folder)).resolve("_metadata"));
    FileUtils.deleteDirectory(scratch.toFile());
  }

  /**
   * Slows the job down, so that records, commands and results are all in flight at a checkpoint.
   */
  private static Path checkpointInMidFlight(Configuration config, Path scratch) throws Exception {
    config.setString("execution.checkpointing.dir", scratch.toUri().toString());
    config.setString("execution.checkpointing.interval", "2s");
    config.setString("execution.checkpointing.min-pause", "2s");
    config.setString("execution.checkpointing.unaligned.enabled", "true");
    config.setString("execution.checkpointing.num-retained", "100");
    config.setString(
        "execution.checkpointing.externalized-checkpoint-retention", "RETAIN_ON_CANCELLATION");
    JobClient job = start(config, 2, Scenario.EVENTS / 2, 80, Lookback::process);
    await(job, () -> RESULTS.size() >= 20);
    int before = checkpointsIn(scratch).size();
    await(job, () -> checkpointsIn(scratch).size() > before);
    job.cancel().get();
    job.getJobExecutionResult().handle((result, cancelled) -> null).get();
    return checkpointsIn(scratch).get(before);
  }

  private static List<Path> checkpointsIn(Path folder) throws Exception {
    try (Stream<Path> jobs = Files.list(folder)) {
      Path job = jobs.findFirst().orElseThrow();
      return Stream.iterate(1, number -> number < 100, number -> number + 1)
          .map(number -> job.resolve("chk-" + number).resolve("_metadata"))
          .filter(Files::exists)
          .toList();
    }
  }

  private static Configuration configuration(String backend) {
    Configuration config = new Configuration();
    config.setString("rest.bind-address", "127.0.0.1");
    config.setString("rest.bind-port", "0");
    config.setString("state.backend.type", backend);
    config.setString("restart-strategy.type", "none");
    config.setString("pipeline.generic-types", "false");
    config.setString("pipeline.max-parallelism", "8");
    // Small files go into _metadata, which makes even a checkpoint a single file that can be moved.
    config.setString("execution.checkpointing.data-inline-threshold", "1mb");
    return config;
  }

  /** Starts the job, and waits until it has been sent the events below {@code limit}. */
  private static JobClient start(
      Configuration config, int parallelism, int limit, int pauseMillis, Wiring wiring)
      throws Exception {
    RESULTS.clear();
    FED.drainPermits();
    StreamExecutionEnvironment env =
        StreamExecutionEnvironment.getExecutionEnvironment(config).setParallelism(parallelism);
    DataStream<TextRecord<String>> text =
        feed(
            env,
            "text",
            new Feeder<>(Scenario::record, limit),
            LookbackTypes.textRecords(Types.STRING),
            (record, previous) -> record.timestamp());
    DataStream<Command<String>> commands =
        feed(
            env,
            "commands",
            new Feeder<>(Scenario::command, limit),
            LookbackTypes.commands(Types.STRING),
            (command, previous) -> command.timestamp());
    wiring
        .connect(
            Lookback.keyedBy(Types.STRING).settings(Scenario.settings()).withUpstreamWatermarks(),
            text,
            commands)
        .filter(result -> pause(pauseMillis))
        .uid("slow operator")
        .global()
        .filter(result -> pause(pauseMillis))
        .uid("slow consumer")
        .setParallelism(1)
        .map(Scenario::describe)
        .uid("describe")
        .setParallelism(1)
        .map(new Recorder())
        .uid("results")
        .setParallelism(1)
        .sinkTo(new DiscardingSink<>())
        .uid("nowhere")
        .setParallelism(1);
    JobClient job = env.executeAsync();
    await(job, () -> FED.availablePermits() == 2);
    return job;
  }

  private static <T> DataStream<T> feed(
      StreamExecutionEnvironment env,
      String uid,
      Feeder<T> feeder,
      TypeInformation<T> type,
      SerializableTimestampAssigner<T> timestamps) {
    WatermarkStrategy<T> afterEachEvent = context -> new AfterEachEvent<>();
    return env.fromSequence(0, 1L << 40)
        .uid(uid + " ticks")
        .setParallelism(1)
        .flatMap(feeder, type)
        .uid(uid)
        .setParallelism(1)
        .assignTimestampsAndWatermarks(afterEachEvent.withTimestampAssigner(timestamps))
        .uid(uid + " watermarks")
        .setParallelism(1);
  }

  private static Path stop(JobClient job, boolean drain, Path folder, SavepointFormatType format)
      throws Exception {
    List<String> savepoint = new ArrayList<>();
    await(
        job,
        () -> {
          try {
            return savepoint.add(job.stopWithSavepoint(drain, folder.toString(), format).get());
          } catch (ExecutionException e) {
            // A subtask may still be starting.
            if (e.getMessage().contains("Not all required tasks")) {
              return false;
            }
            throw e;
          }
        });
    return Path.of(savepoint.get(0).replaceFirst("^file:", ""));
  }

  /** Waits for a condition, and throws the job's failure if that comes first. */
  private static void await(JobClient job, Callable<Boolean> condition) throws Exception {
    var end = job.getJobExecutionResult();
    for (long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(2); !condition.call(); ) {
      if (end.isDone()) {
        end.get();
      }
      if (System.nanoTime() - deadline > 0) {
        throw new TimeoutException();
      }
      Thread.sleep(20);
    }
  }

  private static boolean pause(int millis) throws InterruptedException {
    Thread.sleep(millis);
    return true;
  }

  private static void compare(String what, List<String> actual, List<String> expected) {
    if (!actual.equals(expected)) {
      throw new AssertionError(
          "%s: lacks %s, and adds %s"
              .formatted(
                  what,
                  expected.stream().filter(line -> !actual.contains(line)).toList(),
                  actual.stream().filter(line -> !expected.contains(line)).toList()));
    }
    System.out.println("ok: " + what + " gives the release's " + expected.size() + " results");
  }

  private interface Events<T> extends IntFunction<T>, Serializable {}

  /** Sends the events that it has not sent before, at the first tick. */
  private static final class Feeder<T> implements FlatMapFunction<Long, T>, CheckpointedFunction {
    private static final long serialVersionUID = 1L;

    private final Events<T> events;
    private final int limit;
    private transient ListState<Integer> sent;
    private int next;
    private boolean reported;

    Feeder(Events<T> events, int limit) {
      this.events = events;
      this.limit = limit;
    }

    @Override
    public void flatMap(Long tick, Collector<T> out) throws InterruptedException {
      while (next < limit) {
        out.collect(events.apply(next++));
      }
      if (!reported) {
        reported = true;
        FED.release();
      }
      Thread.sleep(5);
    }

    @Override
    public void initializeState(FunctionInitializationContext context) throws Exception {
      sent =
          context
              .getOperatorStateStore()
              .getListState(new ListStateDescriptor<>("sent", Types.INT));
      sent.get().forEach(count -> next = count);
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) throws Exception {
      sent.update(List.of(next));
    }
  }

  /** Keeps the results in {@link #RESULTS}, and in its state. */
  private static final class Recorder extends RichMapFunction<String, String>
      implements CheckpointedFunction {
    private static final long serialVersionUID = 1L;

    private transient ListState<String> state;

    @Override
    public String map(String result) {
      RESULTS.add(result);
      return result;
    }

    @Override
    public void initializeState(FunctionInitializationContext context) throws Exception {
      state =
          context
              .getOperatorStateStore()
              .getListState(new ListStateDescriptor<>("results", Types.STRING));
      state.get().forEach(RESULTS::add);
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) throws Exception {
      state.update(new ArrayList<>(RESULTS));
    }
  }

  /** Stays a few events behind, so that some always wait in the operator's buffer. */
  private static final class AfterEachEvent<T> implements WatermarkGenerator<T> {
    @Override
    public void onEvent(T event, long timestamp, WatermarkOutput output) {
      output.emitWatermark(new Watermark(timestamp - 60));
    }

    @Override
    public void onPeriodicEmit(WatermarkOutput output) {}
  }
}
