package dev.lookback.bench.fields;

import dev.lookback.Lookback;
import dev.lookback.LookbackSettings;
import dev.lookback.LookbackTypes;
import dev.lookback.bench.harness.BenchCluster;
import dev.lookback.bench.harness.Gauges;
import dev.lookback.bench.harness.Run;
import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Command;
import dev.lookback.event.Query;
import dev.lookback.event.TextRecord;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * A job at parallelism 1 that takes its events from the benchmark's thread. Its tasks find them
 * through static fields, so only one can run at a time.
 */
final class FedJob extends BenchCluster {
  private static final int BATCH = 256;
  private static final OutputTag<Command<String>> FOR_ONE_KEY =
      new OutputTag<>("one", LookbackTypes.commands(Types.STRING));
  private static final OutputTag<AllKeysCommand> FOR_ALL_KEYS =
      new OutputTag<>("all", LookbackTypes.allKeysCommands());
  private static final BlockingQueue<List<?>> INPUT = new ArrayBlockingQueue<>(64);
  private static final BlockingQueue<AllKeysReply<String>> REPLIES = new LinkedBlockingQueue<>();
  private static final AtomicLong ALERTS = new AtomicLong();

  private long sent;

  private FedJob(Consumer<SingleOutputStreamOperator<TextRecord<String>>> graph) throws Exception {
    super(
        Duration.ofSeconds(10),
        env ->
            graph.accept(
                env.fromSequence(0, 1L << 50)
                    .process(new Emitter(), LookbackTypes.textRecords(Types.STRING))));
    ALERTS.set(0);
  }

  static FedJob lookback(LookbackSettings.Builder settings) throws Exception {
    return new FedJob(
        text -> {
          Lookback.Outputs<String> outputs =
              Lookback.keyedBy(Types.STRING)
                  .settings(settings.build())
                  .process(text, text.getSideOutput(FOR_ONE_KEY), text.getSideOutput(FOR_ALL_KEYS));
          outputs
              .results()
              .filter(result -> result instanceof Alert && ALERTS.incrementAndGet() > 0)
              .sinkTo(new DiscardingSink<>());
          collect(outputs.allKeysReplies());
        });
  }

  static FedJob scanningState() throws Exception {
    return new FedJob(
        text ->
            collect(
                text.keyBy(TextRecord::key, Types.STRING)
                    .connect(
                        text.getSideOutput(FOR_ALL_KEYS).broadcast(new MapStateDescriptor<?, ?>[0]))
                    .process(new StateScan(), LookbackTypes.allKeysReplies(Types.STRING))));
  }

  /**
   * Sends the records with the next {@code count} numbers, and returns the seconds until the
   * operator has taken them.
   */
  double feed(long count, LongFunction<TextRecord<String>> records) throws Exception {
    long began = System.nanoTime();
    for (long end = sent + count; sent < end; ) {
      List<TextRecord<String>> batch =
          LongStream.range(sent, Math.min(end, sent + BATCH)).mapToObj(records).toList();
      if (!INPUT.offer(batch, 1, TimeUnit.SECONDS)) {
        await(() -> INPUT.offer(batch));
      }
      sent += batch.size();
    }
    await(() -> Gauges.value("records") >= sent);
    return (System.nanoTime() - began) / 1e9;
  }

  /** Sends a query to all keys, and waits for its summary. */
  AllKeysReply.Summary<String> ask(Query query) throws Exception {
    INPUT.put(List.of(AllKeysCommand.query(0, "query", query)));
    return (AllKeysReply.Summary<String>)
        Objects.requireNonNull(REPLIES.poll(10, TimeUnit.MINUTES), "no summary has come");
  }

  /** Ends the benchmark unless the job has sent this many alerts. */
  void checkAlerts(long expected) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(10);
    await(() -> ALERTS.get() >= expected || System.nanoTime() > deadline);
    Run.checkAnswer("alerts", expected, ALERTS.get());
    Run.checkAnswer("some rule has fired", true, expected > 0);
  }

  private static void collect(DataStream<AllKeysReply<String>> replies) {
    replies.filter(reply -> REPLIES.add(reply)).sinkTo(new DiscardingSink<>());
  }

  /** Its input only drives it: each element lets it emit one batch. */
  private static final class Emitter extends ProcessFunction<Long, TextRecord<String>> {
    private static final long serialVersionUID = 1L;

    @Override
    @SuppressWarnings("unchecked")
    public void processElement(Long tick, Context context, Collector<TextRecord<String>> out)
        throws InterruptedException {
      List<?> batch = INPUT.poll(1, TimeUnit.MILLISECONDS);
      for (Object event : batch == null ? List.of() : batch) {
        if (event instanceof AllKeysCommand command) {
          context.output(FOR_ALL_KEYS, command);
        } else {
          out.collect((TextRecord<String>) event);
        }
      }
    }
  }
}
