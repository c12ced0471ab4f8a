package dev.lookback.bench.operator;

import static java.util.Objects.requireNonNull;

import dev.lookback.LookbackSettings;
import dev.lookback.bench.harness.Gauges;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.bench.peer.LuceneTrigrams;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.index.IndexPolicy;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;

/**
 * Compares the records per second of a Flink job that runs Lookback with those of the same job
 * running a simpler function.
 */
public final class JobThroughput {
  private static final int WINDOW = 16 << 20;
  private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(5);

  private static final int ROUNDS = 3;
  private static final int APPEND_KEYS = 32;
  private static final int APPEND_WARM_UP = 500_000;

  private JobThroughput() {}

  /**
   * Compares Lookback, with default settings, 32 full windows and 100 rules of which some fire,
   * with a function that only appends to list state.
   */
  public static void againstAppend(Run run) throws Exception {
    long measured = run.option("records", 3_000_000);
    // The few queries are there to check that the text is kept.
    LogCorpus corpus = LogCorpus.load(run.data());
    Workload workload = new Workload(corpus, APPEND_KEYS, false, 200_000, 0);
    long filling = corpus.linesIn((long) (1.05 * APPEND_KEYS * WINDOW));
    LookbackSettings.Builder settings =
        LookbackSettings.builder().sharedRules(AlertPatterns.load(run.data()).hundredRules(corpus));
    // The jobs take turns, because a machine's speed drifts by more than the two jobs differ.
    double[] ratios = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      double ours;
      try (BenchJob job = sampling(BenchJob.lookback(settings), workload)) {
        ours = rate(job, filling, measured);
        Run.checkAnswer("rules fire", true, job.dashboard.alerts.get() > 0);
        run.detail("alerts", (double) job.dashboard.alerts.get(), "");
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
   * Compares the default policy with the adaptive one on a backlog of four keys, whose trees fit.
   */
  public static void eagerAgainstAdaptive(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    Workload workload = new Workload(corpus, 4, false, 1, Long.MAX_VALUE);
    double[] ratios = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      Map<IndexPolicy, Double> rates = new EnumMap<>(IndexPolicy.class);
      for (IndexPolicy policy : IndexPolicy.values()) {
        try (BenchJob job =
            sampling(BenchJob.lookback(LookbackSettings.builder().indexPolicy(policy)), workload)) {
          double rate = rate(job, 2L * APPEND_WARM_UP, run.option("records", 3_000_000));
          rates.put(policy, rate);
          run.detail(policy.toString(), rate, "records/s");
          job.awaitIdle();
          Run.checkAnswer(
              "an idle job has its trees",
              policy == IndexPolicy.EAGER,
              Gauges.value("unindexedBytes") < WINDOW / 16);
        }
      }
      ratios[round] =
          requireNonNull(rates.get(IndexPolicy.EAGER))
              / requireNonNull(rates.get(IndexPolicy.ADAPTIVE));
    }
    Arrays.sort(ratios);
    run.figure("backlog_eager_vs_adaptive", ratios[ROUNDS / 2]);
  }

  /**
   * Compares a job with default settings, on one key that nobody queries, with Lucene alone. Lucene
   * neither refreshes nor deletes, and stores nothing.
   */
  public static void againstLucene(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    long records = corpus.linesIn(2L * WINDOW);
    byte[] text = corpus.bytes(2 * WINDOW);
    int[] starts = LogCorpus.lineStarts(text);
    double[] ratios = new double[ROUNDS];
    try (BenchJob job =
        sampling(
            BenchJob.lookback(LookbackSettings.builder()),
            new Workload(corpus, 1, false, 1, Long.MAX_VALUE))) {
      job.feed(4 * records);
      for (int round = 0; round < ROUNDS; round++) {
        double ours = 8.0 * text.length / job.feed(8 * records);
        job.awaitIdle();
        long began = System.nanoTime();
        try (LuceneTrigrams lucene = new LuceneTrigrams(LuceneTrigrams.Tuning.INGEST)) {
          for (int line = 1; line < starts.length; line++) {
            lucene.add(text, starts[line - 1], starts[line]);
          }
          Run.checkAnswer("Lucene's documents", starts.length - 1, lucene.lineCount());
        }
        double theirs = text.length / ((System.nanoTime() - began) / 1e9);
        run.detail("Lookback", ours / 1e6, "MB/s");
        run.detail("Lucene", theirs / 1e6, "MB/s");
        ratios[round] = ours / theirs;
      }
    }
    Arrays.sort(ratios);
    run.figure("ingest_vs_lucene", ratios[ROUNDS / 2]);
  }

  /**
   * Compares Lookback with a function that scans a ring buffer. There are four full windows, and a
   * query for every ten records.
   */
  public static void againstScan(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    long filling = corpus.linesIn(5L * WINDOW);
    Workload workload = new Workload(corpus, 4, false, 10, filling);
    double ours;
    try (BenchJob job = sampling(BenchJob.lookback(LookbackSettings.builder()), workload)) {
      job.feed(filling);
      job.awaitIdle();
      ours = rate(job, 200_000, 4L * corpus.lineCount());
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
