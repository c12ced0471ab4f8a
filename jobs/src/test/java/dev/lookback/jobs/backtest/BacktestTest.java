package dev.lookback.jobs.backtest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Alert;
import dev.lookback.jobs.CliRun;
import dev.lookback.jobs.FileForm;
import dev.lookback.jobs.json.ResultReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BacktestTest {
  private static final String RULES =
      """
      rules:
        - id: burst
          description: Somebody is guessing.
          regex: 'denied (?P<user>\\w+)'
          groupBy: user
          threshold: 2
          within: 1min
          labels: {severity: high}
        - {id: silent, pattern: beat, absentFor: 10min}
        - {id: never, pattern: unicorn}
      """;

  @TempDir Path folder;

  @Test
  void alertsHaveFileAndLineAndEveryRuleItsCount() throws IOException {
    String log =
        """
        a banner
        Dec 31 23:50:00 beat
        Dec 31 23:58:00 denied ada
        Dec 31 23:59:50 denied ada
        java.io.IOException: \033boom
        Jan  1 00:00:10 denied ada
        """;

    CliRun run =
        CliRun.withInput(
            log, "backtest", "--rules", write("rules", RULES), "--year", 2021, "--multiline");

    assertThat(run.out())
        .isEqualTo(
            """
            -:6: silent at 2022-01-01T00:00:00Z: nothing matched for 10 min

            -:6: burst at 2022-01-01T00:00:10Z for user=ada (severity=high)
              Somebody is guessing.
              -:4:Dec 31 23:59:50 denied ada
                java.io.IOException: \\x1bboom
              -:6:Jan  1 00:00:10 denied ada
            """);
    assertThat(run.err())
        .contains("(syslog)")
        .endsWith(
            "lookback: burst: 1 alert\nlookback: silent: 1 alert\nlookback: never: 0 alerts\n");
    assertThat(run.status()).isZero();
  }

  @Test
  void eachLogHasItsOwnTimeAndOneThatCannotBeTimedIsNamed() throws IOException {
    List<Object> args =
        new ArrayList<>(
            List.of("backtest", "--json", "--parallelism", 2, "--rules", write("rules", RULES)));
    args.addAll(
        List.of(
            write("ambiguous", "03/04/25 10:00:00 denied a\n"), write("untimed", "denied a\n")));
    List<String> logs = new ArrayList<>();
    for (FileForm form : FileForm.values()) {
      // The lines keep the file's order, though the second is the older. No log ends in a silence.
      logs.add(
          form.write(
              folder,
              "%1$d-01-01T00:00:30Z denied a\n%1$d-01-01T00:00:00Z denied a\n"
                  .formatted(2000 + form.ordinal())));
    }
    args.addAll(logs);

    CliRun run = CliRun.of(args.toArray());

    assertThat(run.lines())
        .map(line -> (Alert<String>) ResultReader.read(line.getBytes(UTF_8)))
        .allSatisfy(
            alert ->
                assertThat(Instant.ofEpochMilli(alert.timestamp()).toString())
                    .isEqualTo((2000 + logs.indexOf(alert.key())) + "-01-01T00:00:00Z"))
        .map(Alert::key)
        .isEqualTo(logs);
    assertThat(run.err())
        .containsPattern("ambiguous: .* is ambiguous.*--time-format")
        .containsPattern(
            "untimed: found no times, and the rule \"burst\" needs them.*--time-format");
    assertThat(run.status()).isEqualTo(2);
  }

  @Test
  void rulesThatNeedNoTimeRunWithoutAndTheFirstTimeMayComeLate() throws IOException {
    Path rules = write("rules", "rules:\n- {id: r, pattern: unicorn}\n");
    Path late = write("late", "banner\n".repeat(2500) + "2025-01-01 00:00:00 up\n");

    CliRun run = CliRun.withInput("no time\n", "backtest", "--rules", rules, "-", late);

    assertThat(run.err())
        .contains(
            "-: found no times, and no rule needs them",
            "1 of 2501 lines have a time",
            "r: 0 alerts");
    assertThat(run.status()).isEqualTo(1);
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }
}
