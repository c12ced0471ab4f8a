package dev.lookback.jobs.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationsTest {
  @ParameterizedTest
  @CsvSource({
    "2h45m, PT2H45M",
    "0m30s, PT30S",
    "0.25d, PT6H",
    ".5s, PT0.5S",
    "2w, PT336H",
    "1y, PT8760H",
    "3 Mins, PT3M",
    "1 hr 5 secs, PT1H5S",
    "1d12h0m0.5s, PT36H0.5S",
    "1500µs, PT0.0015S",
    "7m, PT7M",
    "250, PT0.25S"
  })
  void readsFlinkPrometheusAndGo(String text, Duration expected) {
    assertThat(Durations.parse(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "1h30", "1,5h", "1.5", "-1h", "1mo", "h", "1:30", "1h and 2m"})
  void refusesWhatItWouldHaveToGuess(String text) {
    assertThat(Durations.parse(text)).isNull();
  }

  @Test
  void onlyABareNumberAboveZeroEarnsAWarning() {
    assertThat(Durations.missingUnit("90")).contains("90 milliseconds", "90s");
    assertThat(Durations.missingUnit("0")).isNull();
    assertThat(Durations.missingUnit("90ms")).isNull();
  }
}
