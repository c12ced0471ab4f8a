package dev.lookback.bench.paper;

import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Plot;
import dev.lookback.bench.harness.Run;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.standalone.StandaloneIndex;
import dev.lookback.index.streamed.PatternQuery;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.HdrHistogram.Histogram;

/**
 * Measures the time of every single update, which appends one symbol, with the paper's segment
 * plan. It compares builds that are spread over many updates with building each segment at once.
 *
 * <p>The clock is the thread's CPU time. It leaves out the garbage collector and other processes,
 * and includes everything else, such as the zeroing of new arrays. It keeps running while a virtual
 * machine is paused, so the same updates run several times and the least time of each is used.
 */
public final class UpdateLatency implements Experiment {
  private static final double NANOS_PER_MICRO = 1e3;
  private static final int PASSES = 3;

  @Override
  public void measure(Run run) throws IOException {
    int window = (int) run.option("window", 1 << 20);
    byte[] text = LogCorpus.load(run.data()).bytes(3 * window);
    SegmentPlan plan = SegmentPlan.of(true, window, 0);
    Histogram spread = updates(run, "spread", text, window, plan);
    Histogram atOnce = updates(run, "at_once", text, window, builtAtOnce(plan));
    run.figure(
        "longest_update_at_once_vs_spread", atOnce.getMaxValue() / (double) spread.getMaxValue());
    Plot plot =
        new Plot(
            "Latency of single updates, paper layout, w = " + window,
            new Plot.Axis("microseconds", Plot.Scale.LOG),
            new Plot.Axis("updates that took at least this long", Plot.Scale.LOG));
    addLine(plot, "spread builds", spread);
    addLine(plot, "built at once", atOnce);
    run.plot("paper-latency.svg", plot);
  }

  /**
   * Returns the plan of the paper's amortized variant, in which the update that completes a segment
   * builds its whole tree.
   */
  private static SegmentPlan builtAtOnce(SegmentPlan plan) {
    long[] beginLags = new long[plan.sizes().length];
    Arrays.fill(beginLags, -1);
    return new SegmentPlan(plan.sizes(), beginLags, new long[beginLags.length], true);
  }

  private static Histogram updates(
      Run run, String name, byte[] text, int window, SegmentPlan plan) {
    long[] least = new long[window];
    Arrays.fill(least, Long.MAX_VALUE);
    for (int pass = 1; pass <= PASSES; pass++) {
      long[] nanos = pass(new StandaloneIndex(plan, true, window, 0, 0, new byte[0]), text, window);
      long longest = Arrays.stream(nanos).max().orElseThrow();
      run.detail(name + "_longest_in_pass_" + pass, longest / NANOS_PER_MICRO, "us");
      Arrays.setAll(least, i -> Math.min(least[i], nanos[i]));
    }
    Histogram histogram = new Histogram(3);
    Arrays.stream(least).forEach(histogram::recordValue);
    run.detail(name + "_mean", histogram.getMean() / NANOS_PER_MICRO, "us");
    for (String percentile : List.of("50", "99", "99.99")) {
      long value = histogram.getValueAtPercentile(Double.parseDouble(percentile));
      run.detail(name + "_p" + percentile, value / NANOS_PER_MICRO, "us");
    }
    run.detail(name + "_longest", histogram.getMaxValue() / NANOS_PER_MICRO, "us");
    return histogram;
  }

  /** Fills the index from two windows of text, and times each symbol of the third. */
  private static long[] pass(StandaloneIndex standalone, byte[] text, int window) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long[] nanos = new long[window];
    standalone.append(text, 0, 2 * window);
    for (int i = 0; i < window; i++) {
      long before = threads.getCurrentThreadCpuTime();
      standalone.append(text[2 * window + i]);
      nanos[i] = threads.getCurrentThreadCpuTime() - before;
    }
    checkAnswer(standalone, text);
    return nanos;
  }

  private static void checkAnswer(StandaloneIndex standalone, byte[] text) {
    byte[] pattern = Arrays.copyOfRange(text, text.length - 100, text.length - 92);
    PatternQuery query = standalone.openQuery();
    for (byte symbol : pattern) {
      query.feed(Byte.toUnsignedInt(symbol));
    }
    query.close();
    WindowScan.check(text, query.from(), query.to(), pattern, query.occurrences());
  }

  private static void addLine(Plot plot, String name, Histogram nanos) {
    long longest = nanos.getMaxValue();
    double[] bounds =
        DoubleStream.concat(
                DoubleStream.iterate(
                    NANOS_PER_MICRO, bound -> bound < longest, bound -> bound * 1.2),
                DoubleStream.of((double) longest))
            .toArray();
    plot.line(
        name,
        Arrays.stream(bounds).map(bound -> bound / NANOS_PER_MICRO).toArray(),
        Arrays.stream(bounds)
            .map(bound -> nanos.getCountBetweenValues((long) bound, longest))
            .toArray());
  }
}
