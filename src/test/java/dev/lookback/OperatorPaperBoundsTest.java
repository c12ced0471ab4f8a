package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Command;
import dev.lookback.event.Framing;
import dev.lookback.event.Query;
import dev.lookback.event.TextRecord;
import dev.lookback.index.IndexLayout;
import java.util.Random;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** With the paper's layout, the operator keeps the paper's bounds on work for exact literals. */
class OperatorPaperBoundsTest {
  /** The constant that docs/algorithm.md states for the work per symbol. */
  private static final int C = 900;

  private static final int RECORD_BYTES = 8;

  @ParameterizedTest
  @CsvSource({"10, 0", "14, 0", "14, 64", "14, 2048"})
  void eachByteOfTextOrPatternCostsLogarithmicWork(int log, int delay) throws Exception {
    int window = 1 << log;
    double perByte = C * (1 + Math.log(window / (delay + 1.0)) / Math.log(2));
    Random random = new Random(log);
    PlainScan scan = new PlainScan(KEY, window, Framing.RAW);
    try (Subtasks job = new Subtasks(Backend.HEAP, paper(window).delay(new MemorySize(delay)))) {
      for (int i = 0; i < 3 * window / RECORD_BYTES; i++) {
        String text = "%08x".formatted(random.nextInt() & 0x33333333);
        Object event =
            i % 16 == 15
                ? Command.query(KEY, i, "q" + i, Query.of(text))
                : TextRecord.of(KEY, i, text);
        long before = job.metric("indexWork");
        job.send(event);

        assertThat(job.metric("indexWork") - before)
            .isLessThanOrEqualTo((long) (perByte * RECORD_BYTES));
        scan.apply(event);
      }
      job.endInput();

      assertThat(job.take()).isEqualTo(scan.results);
      assertThat(job.metric("bytesScanned")).isZero();
    }
  }

  /**
   * Bisecting a suffix array would compare the pattern at each step, and a scan would read the
   * window.
   */
  @Test
  void timelyQueryCostsItsLengthForEachLevelAndNothingForTheWindow() throws Exception {
    int log = 16;
    try (Subtasks job = new Subtasks(Backend.HEAP, paper(1 << log))) {
      job.text(1, "a".repeat(3 << log));
      long before = job.metric("indexWork");

      assertThat(job.ask(Query.of("a".repeat(3) + "b")).count()).isZero();
      assertThat(job.metric("indexWork") - before).isBetween((long) log, (long) C * log);
      assertThat(job.metric("bytesScanned")).isZero();
    }
  }

  private static LookbackSettings.Builder paper(int window) {
    return LookbackSettings.builder()
        .window(new MemorySize(window))
        .framing(Framing.RAW)
        .sliceWork(Long.MAX_VALUE)
        .indexLayout(IndexLayout.PAPER);
  }
}
