package dev.lookback.bench.operator;

import dev.lookback.LookbackFunction;
import dev.lookback.LookbackSettings;
import dev.lookback.LookbackTypes;
import dev.lookback.bench.harness.BenchCluster;
import dev.lookback.bench.harness.Gauges;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;

/**
 * Runs the function to be measured in a job at parallelism 1. The job sends records only when the
 * benchmark calls {@link #feed}.
 */
final class BenchJob extends BenchCluster {

  final SharedCounters dashboard;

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
    this(function, SharedCounters.open(workload, sample), checkpointInterval);
  }

  private BenchJob(
      KeyedCoProcessFunction<String, TextRecord<String>, Command<String>, Result<String>> function,
      SharedCounters dashboard,
      Duration checkpointInterval)
      throws Exception {
    super(checkpointInterval, env -> addTo(env, function));
    this.dashboard = dashboard;
  }

  private static void addTo(
      StreamExecutionEnvironment env,
      KeyedCoProcessFunction<String, TextRecord<String>, Command<String>, Result<String>>
          function) {
    SingleOutputStreamOperator<TextRecord<String>> text =
        env.fromSequence(0, 1L << 50)
            .process(new WorkloadEmitter(), LookbackTypes.textRecords(Types.STRING));
    text.connect(text.getSideOutput(WorkloadEmitter.COMMANDS))
        .keyBy(TextRecord::key, Command::key, Types.STRING)
        .transform("measured", LookbackTypes.results(Types.STRING), new WatchedOperator(function))
        .filter(BenchJob::keep)
        .sinkTo(new DiscardingSink<>());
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
