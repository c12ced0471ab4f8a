package dev.lookback.bench.operator;

import dev.lookback.LookbackSettings;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.index.IndexPolicy;
import java.time.Duration;
import java.util.Arrays;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;

/**
 * Compares the records per second of a Flink job that runs Lookback with those of the same job
 * running a simpler function.
 */
public final class JobThroughput {
  private static final int WINDOW = 16 << 20;
  private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(5);

  private static final int ROUNDS = 3;
  private static final int APPEND_WARM_UP = 500_000;

  private JobThroughput() {}

  /**
   * Compares Lookback, with 1,000 keys and 100 rules, with a function that only appends to list
   * state.
   */
  public static void againstAppend(Run run) throws Exception {
    long measured = run.option("records", 3_000_000);
    // The few queries are there to check that the text is kept.
    Workload workload = new Workload(LogCorpus.load(run.data()), 1000, false, 200_000, 0);
    LookbackSettings.Builder settings =
        LookbackSettings.builder()
            .indexPolicy(IndexPolicy.ADAPTIVE)
            .sharedRules(AlertPatterns.load(run.data()).sample(100).rules());
    // The jobs take turns, because a machine's speed drifts by more than the two jobs differ.
    double[] ratios = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      double ours;
      try (BenchJob job = sampling(BenchJob.lookback(settings), workload)) {
        ours = rate(job, APPEND_WARM_UP, measured);
        workload.check(job.dashboard.sampled, WINDOW);
      }
      double theirs;
      try (BenchJob job = sampling(new AppendOnly(), workload)) {
        theirs = rate(job, APPEND_WARM_UP, measured);
      }
      run.detail("Lookback", ours, "records/s");
      run.detail("append only", theirs, "records/s");
      ratios[round] = ours / theirs;
    }
    Arrays.sort(ratios);
    run.figure("job_vs_append", ratios[ROUNDS / 2]);
  }

  /**
   * Compares Lookback with a function that scans a ring buffer. There are four full windows, and a
   * query for every ten records.
   */
  public static void againstScan(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    long filling = Workload.recordsIn(corpus, 5L * WINDOW);
    Workload workload = new Workload(corpus, 4, false, 10, filling);
    double ours;
    try (BenchJob job = sampling(BenchJob.lookback(LookbackSettings.builder()), workload)) {
      ours = rate(job, filling + 200_000, 4L * corpus.lineCount());
      workload.check(job.dashboard.sampled, WINDOW);
      run.figure("snapshot_per_byte", job.savepointBytes() / (4.0 * WINDOW));
    }
    run.detail("Lookback", ours, "records/s");
    double theirs = 0;
    for (boolean byIndexOf : new boolean[] {true, false}) {
      try (BenchJob job = sampling(new RingScanning(WINDOW, byIndexOf), workload)) {
        double rate = rate(job, filling + 5_000, 40_000);
        workload.check(job.dashboard.sampled, WINDOW);
        run.detail(byIndexOf ? "String.indexOf" : "our own scan", rate, "records/s");
        theirs = Math.max(theirs, rate);
      }
    }
    run.figure("job_vs_scan_job", ours / theirs);
  }

  private static BenchJob sampling(
      KeyedCoProcessFunction<String, TextRecord<String>, Command<String>, Result<String>> function,
      Workload workload)
      throws Exception {
    return new BenchJob(
        function, workload, CHECKPOINT_INTERVAL, answer -> answer.id().endsWith("999"));
  }

  private static double rate(BenchJob job, long warmUp, long measured) throws Exception {
    job.feed(warmUp);
    return measured / job.feed(measured);
  }
}
