package dev.lookback.bench.operator;

import dev.lookback.LookbackSettings;
import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.index.IndexPolicy;
import java.time.Duration;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.configuration.MemorySize;

/**
 * A long run with 10,000 tenants of skewed sizes and far more text than the heap holds. Queries and
 * checkpoints run throughout, and the job is made to fail half way.
 */
public final class Soak implements Experiment {
  private static final Duration DEADLINE = Duration.ofMinutes(45);

  /**
   * After the failure, queries count as back at full speed once their time per byte is at most this
   * multiple of what it was before.
   */
  private static final double RECOVERED = 1.25;

  private static final MemorySize INDEX_MEMORY = MemorySize.ofMebiBytes(400);

  private static final int QUERIES_PER_STEP = 250;

  /** The bytes that queries have searched since the operator started, and the time they took. */
  private record Searched(long byTrees, long scanned, long nanos) {
    static Searched of(SharedCounters dashboard) {
      return new Searched(
          Gauges.value("bytesSearchedByTrees"),
          Gauges.value("bytesScanned"),
          dashboard.queryNanos.get());
    }

    /**
     * Returns the query time per searched byte. The time per query would not be comparable, because
     * most tenants' windows are still growing.
     */
    double nanosPerByteSince(Searched earlier) {
      return (double) (nanos - earlier.nanos)
          / (byTrees + scanned - earlier.byTrees - earlier.scanned);
    }
  }

  private long deadline;
  private long mostMemory;

  @Override
  public void measure(Run run) throws Exception {
    deadline = System.nanoTime() + DEADLINE.toNanos();
    long window = run.option("window", 16 << 20);
    long recordsPerQuery = run.option("records-per-query", 1000);
    LogCorpus corpus = LogCorpus.load(run.data());
    long records = Workload.recordsIn(corpus, run.option("mebibytes", 4096) << 20);
    long step = QUERIES_PER_STEP * recordsPerQuery;
    Workload workload = new Workload(corpus, 10_000, true, recordsPerQuery, 0);
    Set<String> checked =
        IntStream.of(0, 3, 20, 100, 101, 500, 501, 502, 2000, 2001, 2002, 9000, 9001, 9002)
            .mapToObj(Workload::keyName)
            .collect(Collectors.toSet());
    LookbackSettings.Builder settings =
        LookbackSettings.builder()
            .window(new MemorySize(window))
            .indexMemory(INDEX_MEMORY)
            .indexPolicy(run.option("adaptive", 0) == 0 ? IndexPolicy.EAGER : IndexPolicy.ADAPTIVE)
            .sharedRules(AlertPatterns.load(run.data()).sample(100).rules());
    long began = System.nanoTime();
    SharedCounters dashboard;
    try (BenchJob job =
        new BenchJob(
            BenchJob.lookback(settings),
            workload,
            Duration.ofSeconds(10),
            answer -> checked.contains(answer.key()))) {
      dashboard = job.dashboard;
      feedUpTo(job, records * 2 / 5, step);
      Searched settled = Searched.of(dashboard);
      feedUpTo(job, records / 2, step);
      Searched beforeFailure = Searched.of(dashboard);
      double usual = beforeFailure.nanosPerByteSince(settled);

      long failedAt = fail(job, recordsPerQuery);
      double latest = Double.POSITIVE_INFINITY;
      while (latest > RECOVERED * usual) {
        Run.checkAnswer("queries regain their speed", true, dashboard.allowed.get() < records);
        Searched before = Searched.of(dashboard);
        feedUpTo(job, dashboard.allowed.get() + step, step);
        latest = Searched.of(dashboard).nanosPerByteSince(before);
        run.detail("query time since the restore", latest / usual, "of that before");
      }
      double recovery = (System.nanoTime() - failedAt) / 1e9;
      feedUpTo(job, records, step);
      long byTrees = beforeFailure.byTrees + Searched.of(dashboard).byTrees;
      long scanned = beforeFailure.scanned + Searched.of(dashboard).scanned;

      run.figure("soak_records_per_second", records / ((System.nanoTime() - began) / 1e9));
      run.figure("soak_share_answered_by_trees", (double) byTrees / (byTrees + scanned));
      run.figure("soak_longest_stall_ms", dashboard.longestCallNanos.get() / 1e6);
      run.figure("soak_first_answer_seconds", (dashboard.firstAnswerAt - failedAt) / 1e9);
      run.figure("soak_full_speed_seconds", recovery);
      run.detail("mean query", dashboard.queryNanos.get() / 1e6 / dashboard.queries.get(), "ms");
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
