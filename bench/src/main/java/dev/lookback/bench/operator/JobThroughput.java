package dev.lookback.bench.operator;

import dev.lookback.LookbackSettings;
import dev.lookback.bench.LogCorpus;
import dev.lookback.bench.Run;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.index.IndexPolicy;
import java.time.Duration;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;

/** Records a second through a Flink job, against the same job with a simpler function. */
public final class JobThroughput {
  private static final int WINDOW = 16 << 20;
  private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(5);

  private JobThroughput() {}

  /** A thousand keys and a hundred rules, against only appending to list state. */
  public static void againstAppend(Run run) throws Exception {
    long warmUp = 500_000;
    long measured = run.option("records", 4_000_000);
    // The few queries are there to check that the text is kept.
    Workload workload = new Workload(LogCorpus.load(run.data()), 1000, false, 200_000, 0);
    LookbackSettings.Builder settings =
        LookbackSettings.builder()
            .indexPolicy(IndexPolicy.ADAPTIVE)
            .sharedRules(AlertPatterns.load(run.data()).sample(100).rules());
    double ours;
    try (BenchJob job =
        new BenchJob(BenchJob.lookback(settings), workload, CHECKPOINT_INTERVAL, answer -> true)) {
      job.feed(warmUp);
      ours = measured / job.feed(measured);
      workload.check(job.dashboard.sampled, WINDOW);
    }
    double theirs;
    try (BenchJob job =
        new BenchJob(new AppendOnly(), workload, CHECKPOINT_INTERVAL, answer -> true)) {
      job.feed(warmUp);
      theirs = measured / job.feed(measured);
    }
    run.detail("Lookback", ours, "records/s");
    run.detail("append only", theirs, "records/s");
    run.figure("job_vs_append", ours / theirs);
  }

  /** Four full windows and a query for every ten records, against scanning a ring buffer. */
  public static void againstScan(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    long filling = Workload.recordsIn(corpus, 5L * WINDOW);
    Workload workload = new Workload(corpus, 4, false, 10, filling);
    double ours;
    try (BenchJob job = sampling(BenchJob.lookback(LookbackSettings.builder()), workload)) {
      ours = rate(job, filling, 200_000, 4L * corpus.lineCount());
      run.figure("snapshot_per_byte", job.savepointBytes() / (4.0 * WINDOW));
    }
    run.detail("Lookback", ours, "records/s");
    double theirs = 0;
    for (boolean byIndexOf : new boolean[] {true, false}) {
      try (BenchJob job = sampling(new RingScanning(WINDOW, byIndexOf), workload)) {
        double rate = rate(job, filling, 10_000, 80_000);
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

  private static double rate(BenchJob job, long filling, long warmUp, long measured)
      throws Exception {
    job.feed(filling + warmUp);
    double rate = measured / job.feed(measured);
    job.dashboard.workload.check(job.dashboard.sampled, WINDOW);
    return rate;
  }
}
