package dev.lookback.bench.index;

import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.Plot;
import dev.lookback.bench.harness.Run;
import dev.lookback.bench.index.Contender.Kind;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Measures the processor time to take in one window of text and answer counting queries on it, at
 * rates from 0 to 100,000 queries for each window. The time is the thread's CPU time plus the
 * garbage collector's pauses.
 *
 * <p>Each contender first takes in one window untimed, and is then measured over two more. The
 * adaptive index is already queried during the first window, because its trees depend on earlier
 * queries. A peer that would need minutes is stopped early, and its time is scaled up by the amount
 * of text that it has taken in.
 *
 * @param plotted whether to run Lucene as well and draw the plot
 */
public record CostByQueryRate(boolean plotted) implements Experiment {
  private static final int[] RATES = {0, 1, 10, 100, 1000, 10_000, 100_000};
  private static final int WINDOWS = 3;
  private static final long PEER_LIMIT_NANOS = 3_000_000_000L;

  /** A short run is repeated until this much time has passed, and the median run is reported. */
  private static final long MIN_NANOS = 700_000_000L;

  /** The queries of one rate: the record before which each is asked, and its pattern. */
  private record Queries(int[] records, byte[][] patterns) {}

  private record Outcome(double millisPerWindow, long[] counts) {}

  @Override
  public void measure(Run run) throws IOException {
    Feed feed = BenchText.LOGS.feed(run.data(), WINDOWS * Feed.WINDOW);
    Random random = new Random(run.option("seed", 1));
    Map<Kind, double[]> millis = new EnumMap<>(Kind.class);
    Queries warmUp = queries(feed, 10_000, random);
    for (Kind kind : Kind.values()) {
      if (plotted || kind != Kind.LUCENE) {
        millis.put(kind, new double[RATES.length]);
        runOnce(kind, feed, warmUp);
      }
    }
    double worst = 0;
    for (int rate = 0; rate < RATES.length; rate++) {
      Queries queries = queries(feed, RATES[rate], random);
      long[] expected = null;
      double best = Double.MAX_VALUE;
      double adaptive = 0;
      for (Map.Entry<Kind, double[]> entry : millis.entrySet()) {
        Kind kind = entry.getKey();
        Outcome outcome = median(kind, feed, queries);
        expected = expected == null ? outcome.counts : expected;
        check(kind, expected, outcome.counts);
        entry.getValue()[rate] = outcome.millisPerWindow;
        run.detail(RATES[rate] + " queries, " + kind.caption, outcome.millisPerWindow, "ms");
        if (kind == Kind.ADAPTIVE) {
          adaptive = outcome.millisPerWindow;
        } else if (kind != Kind.LUCENE) {
          best = Math.min(best, outcome.millisPerWindow);
        }
      }
      worst = Math.max(worst, adaptive / best);
    }
    run.figure("adaptive_vs_best", worst);
    if (plotted) {
      plot(run, millis);
    }
  }

  /** Spaces the queries evenly over the stream. The first comes after half an interval. */
  private static Queries queries(Feed feed, int rate, Random random) {
    int[] records = new int[WINDOWS * rate];
    Arrays.setAll(
        records, i -> Math.max(1, feed.recordAt((long) ((i + 0.5) * Feed.WINDOW / rate))));
    byte[][] patterns = new byte[records.length][];
    Arrays.setAll(patterns, i -> feed.patternInLine(records[i], Feed.WINDOW, random));
    return new Queries(records, patterns);
  }

  private static Outcome median(Kind kind, Feed feed, Queries queries) throws IOException {
    List<Outcome> outcomes = new ArrayList<>();
    for (long start = System.nanoTime(); System.nanoTime() - start < MIN_NANOS; ) {
      outcomes.add(runOnce(kind, feed, queries));
    }
    outcomes.sort((a, b) -> Double.compare(a.millisPerWindow, b.millisPerWindow));
    return outcomes.get(outcomes.size() / 2);
  }

  private static Outcome runOnce(Kind kind, Feed feed, Queries queries) throws IOException {
    Contender contender = kind.create(feed);
    int firstQuery = queries.records.length / WINDOWS;
    int fed = 0;
    for (int i = 0; i < firstQuery; i++) {
      // Only the adaptive index needs all queries of the first window. The others get just the last
      // one, because their later cost does not depend on how many they have answered.
      if (kind == Kind.ADAPTIVE || i == firstQuery - 1) {
        contender.take(fed, queries.records[i]);
        fed = queries.records[i];
        contender.count(queries.patterns[i]);
      }
    }
    int first = Math.max(fed, feed.recordAt(Feed.WINDOW));
    contender.take(fed, first);
    fed = first;

    boolean isPeer = kind != Kind.EAGER && kind != Kind.ADAPTIVE;
    long[] counts = new long[queries.records.length - firstQuery];
    int asked = 0;
    long deadline = System.nanoTime() + PEER_LIMIT_NANOS;
    long start = processorNanos();
    // A peer is stopped early only after 100 queries, so that the text before its first query
    // hardly affects the result.
    for (;
        asked < counts.length && !(isPeer && asked >= 100 && System.nanoTime() > deadline);
        asked++) {
      int record = Math.max(fed, queries.records[firstQuery + asked]);
      contender.take(fed, record);
      fed = record;
      counts[asked] = contender.count(queries.patterns[firstQuery + asked]);
    }
    if (asked == counts.length) {
      contender.take(fed, feed.recordCount());
      fed = feed.recordCount();
    }
    double windows = (feed.starts()[fed] - feed.starts()[first]) / (double) Feed.WINDOW;
    return new Outcome((processorNanos() - start) / 1e6 / windows, Arrays.copyOf(counts, asked));
  }

  private static long processorNanos() {
    long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
      nanos += collector.getCollectionTime() * 1_000_000;
    }
    return nanos;
  }

  private static void check(Kind kind, long[] expected, long[] counts) {
    for (int i = 0; i < counts.length; i++) {
      if (kind == Kind.LUCENE) {
        Run.checkAnswer(
            "Lucene's lines fit the count",
            true,
            (counts[i] > 0) == (expected[i] > 0) && counts[i] <= expected[i]);
      } else {
        Run.checkAnswer("the count of " + kind.caption, expected[i], counts[i]);
      }
    }
  }

  private static void plot(Run run, Map<Kind, double[]> millis) throws IOException {
    Plot plot =
        new Plot(
            "Total cost of a 16 MiB window of logs",
            new Plot.Axis("counting queries for each window of text", Plot.Scale.LOG),
            new Plot.Axis("processor time, ms", Plot.Scale.LOG));
    double[] rates = Arrays.stream(RATES).skip(1).asDoubleStream().toArray();
    millis.forEach(
        (kind, costs) ->
            plot.line(kind.caption, rates, Arrays.copyOfRange(costs, 1, costs.length)));
    run.plot("cost-by-query-rate.svg", plot);
  }
}
