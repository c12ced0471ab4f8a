package dev.lookback.bench.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookback.LookbackOptions;
import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.jobs.kafka.KafkaSettings;
import dev.lookback.jobs.kafka.client.JobClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/**
 * Measures the time from sending a query to receiving its answer, through the local cluster with
 * the shipped settings. The windows are full, and text keeps arriving. The broker, Flink, the text
 * producer and the client all run on one machine.
 *
 * <p>Queries are scheduled at a fixed rate, and each is timed from its scheduled time. A stall
 * therefore counts for every query that it delays.
 */
public final class CommandLatency implements Experiment {
  private static final int TENANTS = 4;
  private static final int PATTERN_BYTES = 16;
  private static final long WARM_UP_SECONDS = 20;
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final Random random = new Random(1);

  private record Asked(int tenant, String pattern, long windowStart, long windowEnd, long count) {}

  @Override
  public void measure(Run run) throws Exception {
    long recordsPerSecond = run.option("records-per-second", 10_000);
    long queriesPerSecond = run.option("queries-per-second", 5);
    long seconds = run.option("seconds", 60);
    LogCorpus corpus = LogCorpus.load(run.data());
    Histogram micros = new Histogram(3);
    List<Asked> asked = new ArrayList<>();
    try (LocalCluster cluster = new LocalCluster()) {
      KafkaSettings kafka = cluster.up();
      try (TextLoad load = new TextLoad(kafka, corpus, TENANTS);
          JobClient client = new JobClient(kafka, PATIENCE)) {
        load.fill(window());
        awaitText(client, load);
        long start = System.nanoTime();
        FutureTask<Long> sending =
            new FutureTask<>(
                () -> {
                  load.sustain(recordsPerSecond, WARM_UP_SECONDS + seconds);
                  return System.nanoTime() - start;
                });
        Thread sender = new Thread(sending);
        sender.setDaemon(true);
        sender.start();

        long lagBytes = 0;
        for (long i = 0; i < (WARM_UP_SECONDS + seconds) * queriesPerSecond; i++) {
          long due = start + i * 1_000_000_000 / queriesPerSecond;
          TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
          int tenant = random.nextInt(TENANTS);
          long sent = load.stream(tenant).length();
          Asked answer = ask(client, load, tenant);
          asked.add(answer);
          if (i >= WARM_UP_SECONDS * queriesPerSecond) {
            micros.recordValue((System.nanoTime() - due) / 1000);
            lagBytes = Math.max(lagBytes, sent - answer.windowEnd());
          }
        }
        // These two show whether the load was as high as asked for, and the job kept up with it.
        double elapsed = sending.get() / 1e9;
        run.detail("load", recordsPerSecond * (WARM_UP_SECONDS + seconds) / elapsed, "records/s");
        run.detail("most_text_that_an_answer_missed", lagBytes / 1024.0, "KiB");
        asked.forEach(answer -> check(answer, load));
      }
    }
    run.figure("kafka_latency_median_ms", micros.getValueAtPercentile(50) / 1000.0);
    run.figure("kafka_latency_p99_ms", micros.getValueAtPercentile(99) / 1000.0);
    run.detail("longest", micros.getMaxValue() / 1000.0, "ms");
  }

  static int window() {
    return (int) LookbackOptions.WINDOW.defaultValue().getBytes();
  }

  void awaitText(JobClient client, TextLoad load) throws InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    for (int tenant = 0; tenant < TENANTS; tenant++) {
      while (ask(client, load, tenant).windowEnd() < load.stream(tenant).length()) {
        if (System.nanoTime() - deadline > 0) {
          throw new IllegalStateException("the job has not read the text in " + PATIENCE);
        }
        Thread.sleep(500);
      }
    }
  }

  /** Asks for the newest 100 hits of a pattern drawn from the tenant's window. */
  private Asked ask(JobClient client, TextLoad load, int tenant) throws InterruptedException {
    StringBuffer stream = load.stream(tenant);
    int from = stream.length() - PATTERN_BYTES - random.nextInt(window() - PATTERN_BYTES);
    String pattern = stream.substring(from, from + PATTERN_BYTES);
    Query query = Query.of(Match.pattern(List.of(Literal.of(pattern.getBytes(ISO_8859_1)))));
    Command<String> command =
        Command.query(TextLoad.name(tenant), 0, UUID.randomUUID().toString(), query);
    Answer<String> answer = (Answer<String>) client.ask(command).get(0);
    return new Asked(tenant, pattern, answer.windowStart(), answer.windowEnd(), answer.count());
  }

  private static void check(Asked asked, TextLoad load) {
    String window =
        load.stream(asked.tenant).substring((int) asked.windowStart, (int) asked.windowEnd);
    Run.checkAnswer("count of " + asked.pattern, countIn(window, asked.pattern), asked.count);
  }

  static long countIn(String window, String pattern) {
    long count = 0;
    for (int at = window.indexOf(pattern); at >= 0; at = window.indexOf(pattern, at + 1)) {
      count++;
    }
    return count;
  }
}
