package dev.lookback.bench.index;

import dev.lookback.bench.harness.Run;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs JMH benchmarks in which one call of the method processes a whole text. */
final class Jmh {
  private Jmh() {}

  /**
   * Returns Lookback's speed divided by the peer's. On logs the two take three turns each and the
   * median ratio is returned, because a machine's speed drifts.
   */
  static double ratio(
      Run run, Class<?> type, String ours, String peer, BenchText kind, int textBytes)
      throws RunnerException {
    double[] ratios = new double[kind == BenchText.LOGS ? 3 : 1];
    for (int turn = 0; turn < ratios.length; turn++) {
      ratios[turn] =
          throughput(run, type, ours, kind, textBytes)
              / throughput(run, type, peer, kind, textBytes);
    }
    Arrays.sort(ratios);
    return ratios[ratios.length / 2];
  }

  /** Returns the throughput of the median call in MB/s. JMH forks a JVM for the measurement. */
  private static double throughput(
      Run run, Class<?> type, String method, BenchText kind, int textBytes) throws RunnerException {
    Options options =
        new OptionsBuilder()
            .include(type.getName() + "." + method + "$")
            .param("data", run.data().toString())
            .param("kind", kind.name())
            .mode(Mode.SingleShotTime)
            .forks(1)
            .warmupIterations(1)
            .measurementIterations(3)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    double seconds =
        new Runner(options).runSingle().getPrimaryResult().getStatistics().getPercentile(50);
    double throughput = textBytes / 1e6 / seconds;
    run.detail(method, throughput, "MB/s");
    return throughput;
  }
}
