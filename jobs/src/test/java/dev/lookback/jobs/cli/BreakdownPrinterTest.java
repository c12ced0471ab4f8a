package dev.lookback.jobs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Breakdown;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class BreakdownPrinterTest {
  private static final Breakdown BUCKETS =
      new Breakdown(
          null,
          null,
          List.of(new Breakdown.Bucket(0, 400), new Breakdown.Bucket(120_000, 1)),
          null,
          null);

  @Test
  void aTerminalGetsBarsAndTheEmptyBuckets() {
    assertThat(histogram(true))
        .containsExactly(
            "1970-01-01T00:00:00Z     400 " + "█".repeat(40),
            "1970-01-01T00:01:00Z       0 ",
            "1970-01-01T00:02:00Z       1 █");
  }

  @Test
  void aPipeGetsOnlyTheCounts() {
    assertThat(histogram(false))
        .containsExactly("1970-01-01T00:00:00Z     400", "1970-01-01T00:02:00Z       1");
  }

  private static List<String> histogram(boolean isTerminal) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Console console = new Console(InputStream.nullInputStream(), out, out, isTerminal, false);
    new BreakdownPrinter(console, new OutputFlags().terminalText(console), "")
        .printHistogram(BUCKETS, Duration.ofMinutes(1));
    console.flush();
    return out.toString(UTF_8).lines().toList();
  }
}
