package dev.lookback.bench.operator;

import dev.lookback.LookbackSettings;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.index.IndexPolicy;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.time.Duration;
import java.util.Arrays;
import org.apache.flink.configuration.MemorySize;

/** Measures how time, heap and incremental checkpoints grow with the amount of text. */
public final class Scaling {
  private static final int MIB = 1 << 20;
  private static final int KEYS = 4;
  private static final int CHECKPOINTS = 16;

  private Scaling() {}

  /**
   * Measures the size of incremental checkpoints, for two window sizes and two amounts of new text
   * between checkpoints.
   */
  public static void checkpoints(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    Workload workload = new Workload(corpus, KEYS, false, 10_000, 0);
    for (int windowMib : new int[] {4, 64}) {
      LookbackSettings.Builder settings =
          LookbackSettings.builder()
              .window(MemorySize.ofMebiBytes(windowMib))
              .indexPolicy(IndexPolicy.ADAPTIVE);
      try (BenchJob job =
          new BenchJob(
              BenchJob.lookback(settings), workload, Duration.ofDays(1), answer -> false)) {
        job.feed(corpus.linesIn((KEYS + 1L) * windowMib * MIB));
        job.checkpointBytes();
        for (int newMib : new int[] {1, 10}) {
          double[] written = new double[CHECKPOINTS];
          for (int i = 0; i < CHECKPOINTS; i++) {
            job.feed(corpus.linesIn((long) newMib * MIB));
            written[i] = (double) job.checkpointBytes() / MIB;
          }
          Arrays.sort(written);
          String name = "checkpoint_mib_window_%d_new_%d".formatted(windowMib, newMib);
          run.figure(name + "_median", written[CHECKPOINTS / 2]);
          run.figure(name + "_mean", Arrays.stream(written).average().orElseThrow());
          run.figure(name + "_most", written[CHECKPOINTS - 1]);
        }
      }
    }
  }

  /** Measures by what factor time and heap grow when the job takes in ten times as much text. */
  public static void tenTimesTheText(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    Workload workload = new Workload(corpus, KEYS, false, 10_000, 0);
    int window = 4 * MIB;
    long unit = 2L * corpus.lineCount();
    LookbackSettings.Builder settings = LookbackSettings.builder().window(new MemorySize(window));
    try (BenchJob job =
        new BenchJob(
            BenchJob.lookback(settings), workload, Duration.ofSeconds(5), answer -> true)) {
      job.feed(unit);
      double once = job.feed(unit);
      double heapOnce = liveHeap();
      double tenTimes = job.feed(10 * unit);
      run.figure("time_for_ten_times_the_text", tenTimes / once);
      run.figure("heap_for_ten_times_the_text", liveHeap() / heapOnce);
      workload.check(job.dashboard.sampled, window);
    }
  }

  private static double liveHeap() {
    MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
    memory.gc();
    return (double) memory.getHeapMemoryUsage().getUsed();
  }
}
