package dev.lookback.bench.paper;

import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Plot;
import dev.lookback.bench.harness.Run;
import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexSettings;
import dev.lookback.index.SlidingWindowIndex;
import dev.lookback.index.StreamedQuery;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * Measures the mean CPU time per symbol of text, and per symbol of a streamed pattern, with {@link
 * IndexLayout#PAPER}. It varies first the size of the window and then the delay.
 */
public final class TimePerSymbol implements Experiment {
  private static final int WINDOW = 1 << 20;
  private static final int MIN_SYMBOLS = 1 << 19;
  private static final int PATTERN_LENGTH = 16;
  private static final int POSITIONS = 16;

  @Override
  public void measure(Run run) throws IOException {
    byte[] text = LogCorpus.load(run.data()).bytes(3 * WINDOW);
    new Trial(text, settings(1 << 14, 0)).measure();
    new Trial(text, settings(1 << 14, 1 << 8)).measure();
    run.plot(
        "paper-window.svg",
        sweep(
            run,
            text,
            "w",
            "no delay",
            new int[] {8, 10, 12, 14, 16, 18, 20},
            w -> settings(w, 0)));
    run.plot(
        "paper-delay.svg",
        sweep(
            run,
            text,
            "delay",
            "w = " + WINDOW,
            new int[] {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20},
            delay -> settings(WINDOW, delay)));
  }

  private static IndexSettings settings(int window, int delay) {
    return IndexSettings.of(window).withLayout(IndexLayout.PAPER).withDelay(delay);
  }

  private static Plot sweep(
      Run run,
      byte[] text,
      String variable,
      String fixed,
      int[] logs,
      IntFunction<IndexSettings> settings) {
    double[] perText = new double[logs.length];
    double[] perPattern = new double[logs.length];
    for (int i = 0; i < logs.length; i++) {
      Trial trial = new Trial(text, settings.apply(1 << logs[i]));
      trial.measure();
      perText[i] = trial.textNanos / (double) trial.textSymbols;
      perPattern[i] = trial.patternNanos / (double) trial.patternSymbols;
      run.figure("ns_per_text_symbol_" + variable + "_2^" + logs[i], perText[i]);
      run.figure("ns_per_pattern_symbol_" + variable + "_2^" + logs[i], perPattern[i]);
    }
    double[] xs = Arrays.stream(logs).asDoubleStream().toArray();
    return new Plot(
            "Mean time per symbol, paper layout, " + fixed,
            new Plot.Axis("log2 of " + variable, Plot.Scale.LINEAR),
            new Plot.Axis("nanoseconds", Plot.Scale.LINEAR))
        .line("text", xs, perText)
        .line("16-byte patterns", xs, perPattern);
  }

  private static long cpuNanos() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }

  /**
   * One measurement with fixed settings. It appends two windows untimed, then times whole cycles of
   * segment merges, and asks patterns at random positions among them.
   */
  private static final class Trial {
    long textNanos;
    long textSymbols;
    long patternNanos;
    long patternSymbols;

    private final SplittableRandom random = new SplittableRandom(1);
    private final byte[] text;
    private final SlidingWindowIndex index;

    Trial(byte[] text, IndexSettings settings) {
      this.text = text;
      this.index = new SlidingWindowIndex(settings);
    }

    void measure() {
      int window = index.settings().window();
      index.append(text, 0, 2 * window);
      textSymbols = Math.max(window, MIN_SYMBOLS);
      int end = 2 * window + (int) textSymbols;
      for (int position : random.ints(POSITIONS, 2 * window, end).sorted().toArray()) {
        appendUpTo(position);
        askPatterns();
      }
      appendUpTo(end);
    }

    private void appendUpTo(int end) {
      long before = cpuNanos();
      for (int i = (int) index.windowEnd(); i < end; i++) {
        index.append(text[i]);
      }
      textNanos += cpuNanos() - before;
    }

    /**
     * Times enough patterns to fill a batch of delayed queries, including the flush that answers
     * them. Iterating over the occurrences is not timed.
     */
    private void askPatterns() {
      int from = (int) index.windowStart();
      int to = (int) index.windowEnd();
      long symbols = Math.max(MIN_SYMBOLS / POSITIONS, index.settings().delay() / 2);
      int[] starts = random.ints(symbols / PATTERN_LENGTH, from, to - PATTERN_LENGTH).toArray();
      long before = cpuNanos();
      StreamedQuery first = ask(starts[0]);
      for (int i = 1; i < starts.length; i++) {
        ask(starts[i]);
      }
      index.flush();
      patternNanos += cpuNanos() - before;
      patternSymbols += symbols;
      byte[] pattern = Arrays.copyOfRange(text, starts[0], starts[0] + PATTERN_LENGTH);
      WindowScan.check(text, from, to, pattern, first.occurrences());
    }

    private StreamedQuery ask(int start) {
      StreamedQuery query = index.openQuery();
      for (int i = 0; i < PATTERN_LENGTH; i++) {
        query.feed(text[start + i]);
      }
      query.close();
      return query;
    }
  }
}
