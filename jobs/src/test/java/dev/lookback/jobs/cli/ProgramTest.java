package dev.lookback.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.jobs.CliRun;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProgramTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          serach a b                               | did you mean "search"?
          search --widnow 1 a -                    | unknown flag --widnow; did you mean "--window"?
          replay --paralelism=2 -                  | did you mean "--parallelism"?
          search -Z a -                            | unknown flag -Z
          replay -D lookback.index.polcy=eager -   | did you mean "lookback.index.policy"?
          replay -D lookback.time-zone=Europe/Bern -  | did you mean "Europe/Berlin"?
          replay -D lookback.rules.file=absent -   | absent: no such file
          replay --window 0 -                      | lookback.window
          replay --window 2gb -                    | lookback.limits.window
          replay --window lots -                   | lookback.window
          replay --framing line -                  | key 'lookback.framing'. Expected one of: [
          replay --parallelism 0 -                 | parallelism.default
          replay --parallelism many -              | parallelism.default
          replay --state-backend rocks -           | rocksdb or hashmap
          replay absent                            | absent: no such file
          replay .                                 | .: is a folder
          replay                                   | FILE
          search                                   | no pattern
          search -w --where a b -                  | --where goes with
          search -EF a -                           | choose one
          search -A 101 a -                        | -A must be from 0 to 100
          search -wE a)(b -                        | regex
          replay --rule x -                        | --rule; the valid names are --config, --delay
          replay -D lookback.foo=1 -               | the valid names are lookback.alerts.firing-for, lookback.delay,
          frobnicate                               | the valid names are alerts, backtest, demo
          backtest -                               | --rules
          backtest --rules ../conf/rules.yaml --year 25 -  | --year must be
          search -f - a                            | holds no pattern
          search -E (a -                           | regex
          search -C 101 a -                        | -C must be from 0 to 100
          search --limit some a -                  | --limit must be
          search -c --count-matches a -            | choose one
          search --encoding utf-9 a -              | did you mean "UTF-8"?
          search --record-start ( a -              | --record-start
          search gr\uFFFDn -                       | encoding of this locale
          """)
  void aMistakeGetsOneLineAndStatusTwo(String args, String message) {
    CliRun run = CliRun.of((Object[]) args.split(" "));
    assertThat(run.err()).startsWith("lookback: ").contains(message).hasLineCount(1);
    assertThat(run.out()).isEmpty();
    assertThat(run.status()).isEqualTo(2);
  }

  @Test
  void helpIsAResultOnlyWhenItWasAskedFor() {
    assertThat(CliRun.of("search", "--help").out()).contains("--count-matches");
    assertThat(CliRun.of()).isEqualTo(new CliRun(2, "", CliRun.of("--help").out()));
  }
}
