package dev.lookback.bench.operator;

import static java.util.Objects.requireNonNull;

import dev.lookback.LookbackSettings;
import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.Gauges;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.index.IndexPolicy;
import java.time.Duration;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.configuration.MemorySize;

/**
 * A long run with 10,000 tenants of skewed sizes and far more text than the heap holds. Queries and
 * checkpoints run throughout, and the job is made to fail half way.
 */
public final class Soak implements Experiment {
  private static final Duration DEADLINE = Duration.ofMinutes(45);

  /** After the failure, the job is back once trees answer this fraction of their earlier share. */
  private static final double RECOVERED = 0.75;

  private static final MemorySize INDEX_MEMORY = MemorySize.ofMebiBytes(400);

  private static final int QUERIES_PER_STEP = 250;

  /** The bytes that queries have searched since the operator started. */
  private record Searched(long byTrees, long scanned) {
    static Searched now() {
      return new Searched(Gauges.value("bytesSearchedByTrees"), Gauges.value("bytesScanned"));
    }

    double shareOfTreesSince(Searched earlier) {
      return (double) (byTrees - earlier.byTrees)
          / (byTrees + scanned - earlier.byTrees - earlier.scanned);
    }
  }

  /** The time from a query's arrival at the operator to its answer, with any wait for its turn. */
  private record Timed(QueryKind kind, long nanos) {}

  private long deadline;
  private long mostMemory;

  @Override
  public void measure(Run run) throws Exception {
    deadline = System.nanoTime() + DEADLINE.toNanos();
    long window = run.option("window", 16 << 20);
    long recordsPerQuery = run.option("records-per-query", 1000);
    LogCorpus corpus = LogCorpus.load(run.data());
    long records = corpus.linesIn(run.option("mebibytes", 4096) << 20);
    AlertPatterns patterns = AlertPatterns.load(run.data());
    long step = QUERIES_PER_STEP * recordsPerQuery;
    Workload workload =
        new Workload(corpus, 10_000, true, recordsPerQuery, 0)
            .askingEveryKind(new Vocabulary(corpus, patterns));
    Set<String> checked =
        IntStream.of(0, 3, 20, 100, 101, 500, 501, 502, 2000, 2001, 2002, 9000, 9001, 9002)
            .mapToObj(Workload::keyName)
            .collect(Collectors.toSet());
    LookbackSettings.Builder settings =
        LookbackSettings.builder()
            .window(new MemorySize(window))
            .indexMemory(INDEX_MEMORY)
            .indexPolicy(run.option("adaptive", 0) == 0 ? IndexPolicy.EAGER : IndexPolicy.ADAPTIVE)
            .sharedRules(patterns.hundredRules(corpus));
    long began = System.nanoTime();
    SharedCounters dashboard;
    try (BenchJob job =
        new BenchJob(
            BenchJob.lookback(settings),
            workload,
            Duration.ofSeconds(10),
            answer ->
                checked.contains(answer.key())
                    && Long.parseLong(answer.id()) / recordsPerQuery % 7 == 0)) {
      dashboard = job.dashboard;
      Queue<Timed> times = new ConcurrentLinkedQueue<>();
      dashboard.onReply =
          (reply, nanos) ->
              times.add(
                  new Timed(workload.kindAfter(Long.parseLong(requireNonNull(reply.id()))), nanos));
      feedUpTo(job, records * 2 / 5, step);
      Searched settled = Searched.now();
      feedUpTo(job, records / 2, step);
      Searched beforeFailure = Searched.now();
      double usual = beforeFailure.shareOfTreesSince(settled);
      Run.checkAnswer("trees answer before the failure", true, usual > 0);
      long failedAt = fail(job, recordsPerQuery);
      for (double latest = 0; latest < RECOVERED * usual || Gauges.value("rebuilds") == 0; ) {
        Run.checkAnswer("the trees come back", true, dashboard.allowed.get() < records);
        Searched before = Searched.now();
        feedUpTo(job, dashboard.allowed.get() + step, step);
        latest = Searched.now().shareOfTreesSince(before);
        run.detail("share of trees since the restore", latest / usual, "of that before");
      }
      double recovery = (System.nanoTime() - failedAt) / 1e9;
      feedUpTo(job, records, step);
      long byTrees = beforeFailure.byTrees + Searched.now().byTrees;
      long scanned = beforeFailure.scanned + Searched.now().scanned;

      run.figure("soak_records_per_second", records / ((System.nanoTime() - began) / 1e9));
      run.figure("soak_share_answered_by_trees", (double) byTrees / (byTrees + scanned));
      run.figure("soak_longest_stall_ms", dashboard.longestCallNanos.get() / 1e6);
      run.figure("soak_first_answer_seconds", (dashboard.firstAnswerAt - failedAt) / 1e9);
      run.figure("soak_full_speed_seconds", recovery);
      for (QueryKind kind : QueryKind.values()) {
        long[] nanos =
            times.stream()
                .filter(each -> each.kind == kind)
                .mapToLong(Timed::nanos)
                .sorted()
                .toArray();
        run.figure("soak_" + kind.label() + "_median_ms", nanos[nanos.length / 2] / 1e6);
        run.detail(kind.label() + ", 99th percentile", nanos[nanos.length * 99 / 100] / 1e6, "ms");
      }
      run.detail("alerts", (double) dashboard.alerts.get(), "");
      Run.checkAnswer("the budget holds", true, mostMemory <= INDEX_MEMORY.getBytes());
      run.detail("most index memory", mostMemory / (double) (1 << 20), "MiB");
      run.detail(
          "checkpoints",
          (double) job.checkpoints().getCounts().getNumberOfCompletedCheckpoints(),
          "");
      Run.checkAnswer(
          "restores", 1L, job.checkpoints().getCounts().getNumberOfRestoredCheckpoints());
    }
    workload.check(dashboard.sampled, window);
    run.detail("answers equal to the scan's", dashboard.sampled.size(), "");
  }

  /**
   * Makes the job fail just after a checkpoint, and waits until it runs again. Returns the {@link
   * System#nanoTime} of the failure.
   */
  private static long fail(BenchJob job, long recordsPerQuery) throws Exception {
    job.checkpointBytes();
    long failedAt = System.nanoTime();
    job.dashboard.failOnce.set(true);
    while (job.checkpoints().getCounts().getNumberOfRestoredCheckpoints() == 0) {
      Thread.sleep(10);
    }
    job.dashboard.firstAnswerAt = 0;
    job.feed(recordsPerQuery);
    return failedAt;
  }

  private void feedUpTo(BenchJob job, long records, long step) throws Exception {
    while (job.dashboard.allowed.get() < records) {
      job.feed(Math.min(step, records - job.dashboard.allowed.get()));
      mostMemory = Math.max(mostMemory, Gauges.value("indexMemoryBytes"));
      Run.checkAnswer("ends within " + DEADLINE, true, System.nanoTime() < deadline);
    }
  }
}
