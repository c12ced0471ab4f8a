package dev.lookback.bench.index;

import org.HdrHistogram.Histogram;

/** The durations of single calls. */
final class Timings {
  private final Histogram nanos = new Histogram(3);

  /** Records the time that has passed since a reading of {@link System#nanoTime}. */
  void since(long start) {
    nanos.recordValue(System.nanoTime() - start);
  }

  double meanMicros() {
    return nanos.getMean() / 1e3;
  }

  double percentileMicros(double percentile) {
    return nanos.getValueAtPercentile(percentile) / 1e3;
  }
}
