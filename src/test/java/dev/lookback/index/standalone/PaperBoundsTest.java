package dev.lookback.index.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexSettings;
import dev.lookback.index.Internals;
import dev.lookback.index.SymbolScan;
import dev.lookback.index.TextKind;
import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.streamed.PatternQuery;
import dev.lookback.index.tree.OffsetIterator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Checks the paper's bounds on work and memory, using the work counters instead of a clock. Each
 * run also checks, after every symbol, Lemma 1, the number of segments of each size and that no
 * answer is late: see {@link MeteredRun}.
 */
class PaperBoundsTest {
  private static final List<TextKind> TEXTS =
      List.of(TextKind.ALL_BYTES, TextKind.PERIODIC, TextKind.ONE_LETTER);
  private static final int[] SMALL_LOGS = {8, 9, 10, 11, 12};
  private static final int[] LARGE_LOGS = {14, 16, 18};

  /**
   * The constant factors of the bounds on work (c) and memory (c') for bytes, as docs/algorithm.md
   * states them.
   */
  private static final int C = 900;

  private static final int C_PRIME = 500;

  /** One unit to take a leaf, and a range query on each side of it. */
  private static final int UNITS_PER_OCCURRENCE = 3;

  enum Delay {
    NONE(window -> 0),
    SIXTY_THREE(window -> 63),
    EIGHTH_OF_WINDOW(window -> window / 8),
    BEYOND_WINDOW(window -> 3 * window);

    private final IntUnaryOperator ofWindow;

    Delay(IntUnaryOperator ofWindow) {
      this.ofWindow = ofWindow;
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource
  void workPerSymbolIsLogarithmicAndMemoryLinear(Delay delay) {
    List<MeteredRun> small = runs(SMALL_LOGS, delay, TEXTS, false);
    List<MeteredRun> large = runs(LARGE_LOGS, delay, TEXTS, false);
    // This is a row of the table in docs/algorithm.md.
    List<MeteredRun> largest = large.subList(large.size() - TEXTS.size(), large.size());
    System.out.printf(
        Locale.ROOT,
        "delay %s: c = %.0f for w <= 2^12 and %.0f at 2^18, c' = %.0f and %.0f%n",
        delay,
        max(small, MeteredRun::c),
        max(largest, MeteredRun::c),
        max(small, MeteredRun::cPrime),
        max(largest, MeteredRun::cPrime));
    checkScaling(delay, small, large);
    assertThat(max(large, MeteredRun::c)).isLessThanOrEqualTo(C);
    assertThat(max(large, MeteredRun::cPrime)).isLessThanOrEqualTo(C_PRIME);
  }

  @ParameterizedTest
  @EnumSource
  void theStatedConstantsHoldForSmallWindows(Delay delay) {
    List<MeteredRun> small = runs(SMALL_LOGS, delay, TEXTS, false);
    assertThat(max(small, MeteredRun::c)).isLessThanOrEqualTo(C);
    assertThat(max(small, MeteredRun::cPrime)).isLessThanOrEqualTo(C_PRIME);
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource(names = {"NONE", "EIGHTH_OF_WINDOW"})
  void theBoundsHoldForAnAlphabetAsLargeAsTheText(Delay delay) {
    List<TextKind> texts = List.of(TextKind.ALL_BYTES);
    checkScaling(
        delay, runs(SMALL_LOGS, delay, texts, true), runs(new int[] {16}, delay, texts, true));
  }

  private static void checkScaling(Delay delay, List<MeteredRun> small, List<MeteredRun> large) {
    assertThat(max(large, MeteredRun::c)).isLessThanOrEqualTo(1.25 * max(small, MeteredRun::c));
    assertThat(max(large, MeteredRun::cPrime)).isLessThanOrEqualTo(max(small, MeteredRun::cPrime));
    if (delay == Delay.EIGHTH_OF_WINDOW) {
      assertThat(max(large, MeteredRun::mostPerSymbol))
          .isLessThanOrEqualTo(1.02 * max(small, MeteredRun::mostPerSymbol));
    }
    assertThat(max(small, run -> run.mostPerOccurrence)).isBetween(1.0, 1.0 * UNITS_PER_OCCURRENCE);
    assertThat(max(large, run -> run.mostPerOccurrence)).isBetween(1.0, 1.0 * UNITS_PER_OCCURRENCE);
  }

  /**
   * The oldest segment consists of the letter a, and only its last three symbols are in the window.
   */
  @ParameterizedTest
  @EnumSource(names = {"NONE", "EIGHTH_OF_WINDOW"})
  void occurrencesLeftOfTheWindowCostNothing(Delay delay) {
    for (int log : new int[] {8, 12, 16}) {
      int window = 1 << log;
      StandaloneIndex standalone = Internals.standalone(settings(window, delay), false);
      IndexStats stats = Internals.segmentsOf(standalone).context().stats();
      byte[] text = new byte[2 * window - 3];
      Arrays.fill(text, 0, window, (byte) 'a');
      standalone.append(text, 0, text.length);
      assertThat(Internals.segmentsOf(standalone).segments()[0].start()).isEqualTo(window / 2);

      PatternQuery query = standalone.openQuery();
      query.feed('a');
      long beforeClose = stats.workUnits();
      query.close();
      assertThat(stats.workUnits() - beforeClose).isLessThan(10L * log);
      OffsetIterator occurrences = query.occurrences();
      long beforePulls = stats.workUnits();
      assertThat(SymbolScan.sorted(occurrences))
          .containsExactly(window - 3, window - 2, window - 1);
      assertThat(stats.workUnits() - beforePulls).isLessThanOrEqualTo(3 * UNITS_PER_OCCURRENCE);
    }
  }

  /**
   * Shows that the work counter includes the builds. If it missed them, the other tests of the
   * bounds would pass without proving anything.
   */
  @Test
  void buildingAtOnceBreaksTheBound() {
    int window = 1 << 12;
    int[] sizes = SegmentPlan.of(true, window, 0).sizes();
    long[] atLastSymbol = IntStream.of(sizes).mapToLong(size -> -1).toArray();
    SegmentPlan atOnce = new SegmentPlan(sizes, atLastSymbol, new long[sizes.length], true);
    StandaloneIndex standalone = new StandaloneIndex(atOnce, true, window, 0, 0, new byte[0]);
    IndexStats stats = Internals.segmentsOf(standalone).context().stats();
    long most = 0;
    for (long symbol : TextKind.ALL_BYTES.symbols(window, new SplittableRandom(1))) {
      long before = stats.workUnits();
      standalone.append(symbol);
      most = Math.max(most, stats.workUnits() - before);
    }
    assertThat(most).isGreaterThan(10L * window);
  }

  private static IndexSettings settings(int window, Delay delay) {
    return IndexSettings.of(window)
        .withLayout(IndexLayout.PAPER)
        .withDelay(delay.ofWindow.applyAsInt(window));
  }

  private static List<MeteredRun> runs(
      int[] logs, Delay delay, List<TextKind> texts, boolean wide) {
    List<MeteredRun> runs = new ArrayList<>();
    for (int log : logs) {
      for (TextKind kind : texts) {
        runs.add(new MeteredRun(settings(1 << log, delay), kind, wide));
      }
    }
    return runs;
  }

  private static double max(List<MeteredRun> runs, ToDoubleFunction<MeteredRun> figure) {
    return runs.stream().mapToDouble(figure).max().orElseThrow();
  }
}
