package dev.lookback.bench.harness;

/** One named benchmark. It checks its answers, and throws if any is wrong. */
public interface Experiment {
  /** Measures, and reports through {@code run}. */
  void measure(Run run) throws Exception;
}
