package dev.lookback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.Collector;

/** An endless job on the {@link SharedFlink}, which a test feeds and reads. One runs at a time. */
final class LocalJob implements AutoCloseable {
  private static final Queue<TextRecord<String>> TEXT = new ConcurrentLinkedQueue<>();
  private static final Queue<Command<String>> COMMANDS = new ConcurrentLinkedQueue<>();
  private static final BlockingQueue<Result<String>> RESULTS = new LinkedBlockingQueue<>();

  private final JobClient client;
  private boolean ended;

  LocalJob(Configuration configuration, int parallelism, Lookback<String> lookback)
      throws Exception {
    TEXT.clear();
    COMMANDS.clear();
    RESULTS.clear();
    StreamExecutionEnvironment env =
        environment(configuration.set(PipelineOptions.GENERIC_TYPES, false), parallelism);
    DataStream<TextRecord<String>> text =
        ticks(env, "text")
            .flatMap(
                (Long tick, Collector<TextRecord<String>> out) -> drain(TEXT, out),
                LookbackTypes.textRecords(Types.STRING))
            .setParallelism(1);
    DataStream<Command<String>> commands =
        ticks(env, "commands")
            .flatMap(
                (Long tick, Collector<Command<String>> out) -> drain(COMMANDS, out),
                LookbackTypes.commands(Types.STRING))
            .setParallelism(1);
    lookback
        .process(text, commands)
        .map(result -> RESULTS.add(result), Types.BOOLEAN)
        .sinkTo(new DiscardingSink<>());
    client = env.executeAsync();
  }

  static StreamExecutionEnvironment environment(Configuration configuration, int parallelism) {
    return StreamExecutionEnvironment.getExecutionEnvironment(configuration)
        .setParallelism(parallelism);
  }

  void send(TextRecord<String> record) {
    TEXT.add(record);
  }

  void send(Command<String> command) {
    COMMANDS.add(command);
  }

  /** Waits for so many further results. */
  List<Result<String>> await(int count) throws InterruptedException {
    List<Result<String>> results = new ArrayList<>();
    while (results.size() < count) {
      Result<String> result = RESULTS.poll(2, TimeUnit.MINUTES);
      assertThat(result).as("a result after " + results).isNotNull();
      results.add(result);
    }
    return results;
  }

  /** Waits for the job to fail, and throws what it failed with. */
  void awaitFailure() throws Exception {
    ended = true;
    client.getJobExecutionResult().get(2, TimeUnit.MINUTES);
  }

  /** Stops with a savepoint, and returns its folder. */
  Path stop(Path folder, boolean drain) throws Exception {
    for (int attemptsLeft = 600; ; attemptsLeft--) {
      try {
        String savepoint =
            client.stopWithSavepoint(drain, folder.toString(), SavepointFormatType.CANONICAL).get();
        ended = true;
        return Path.of(savepoint.replaceFirst("^file:", ""));
      } catch (ExecutionException e) {
        // A subtask that received none of the test's keys may still be starting.
        if (attemptsLeft == 0 || !e.getMessage().contains("Not all required tasks")) {
          throw e;
        }
        Thread.sleep(100);
      }
    }
  }

  /** Returns the results that {@link #await} has not taken. */
  List<Result<String>> rest() {
    return List.copyOf(RESULTS);
  }

  @Override
  public void close() throws Exception {
    if (!ended) {
      client.cancel().get();
      client.getJobExecutionResult().handle((result, cancelled) -> null).get();
    }
  }

  private static DataStream<Long> ticks(StreamExecutionEnvironment env, String uid) {
    return env.fromSequence(0, 1L << 40).setParallelism(1).uid(uid);
  }

  private static <T> void drain(Queue<T> queue, Collector<T> out) throws InterruptedException {
    Thread.sleep(5);
    for (T next = queue.poll(); next != null; next = queue.poll()) {
      out.collect(next);
    }
  }
}
