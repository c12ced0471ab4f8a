package dev.lookback.jobs.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.json.TimeReader;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimestampsTest {
  private static final ZoneId TOKYO = ZoneId.of("Asia/Tokyo");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2025-03-01T09:30:00Z                    | 2025-03-01T09:30:00Z
          2025-03-01t09:30:00.5z                  | 2025-03-01T09:30:00.500Z
          2025-03-01 09:30:00,123+01:00           | 2025-03-01T08:30:00.123Z
          2025-03-01T09:30:00.123999999-0530      | 2025-03-01T15:00:00.123Z
          2025-03-01 09:30:00 +02                 | 2025-03-01T07:30:00Z
          2025-03-01 09:30:00.120 UTC             | 2025-03-01T09:30:00.120Z
          2025-03-01T09:30+01:00[Europe/Berlin]   | 2025-03-01T08:30:00Z
          2025-07-01T09:30:00[Europe/Berlin]      | 2025-07-01T07:30:00Z
          20250301T093000Z                        | 2025-03-01T09:30:00Z
          2025-03-01 09:30:00                     | 2025-03-01T00:30:00Z
          2025-03-01                              | 2025-02-28T15:00:00Z
          1740821400000                           | 2025-03-01T09:30:00Z
          1740821400.25                           | 2025-03-01T09:30:00.250Z
          1740821400.000                          | 2025-03-01T09:30:00Z
          2025-03-01 0930                         | 2025-03-01T00:30:00Z
          2015-06-30T23:59:60.5Z                  | 2015-06-30T23:59:59.500Z
          2025-03-01 10:30:00 +0100 CET m=+1.5    | 2025-03-01T09:30:00Z
          2025-03-01 01:30:00 PST                 | 2025-03-01T09:30:00Z
          2025/3/1 18:30:00                       | 2025-03-01T09:30:00Z
          [01/Mar/2025:04:30:00 -0500]            | 2025-03-01T09:30:00Z
          Saturday, 01-Mar-25 09:30:00 GMT        | 2025-03-01T09:30:00Z
          Sat Mar  1 18:30:00 2025                | 2025-03-01T09:30:00Z
          Sat Mar  1 09:30:00 UTC 2025            | 2025-03-01T09:30:00Z
          Sat Mar 01 2025 10:30:00 GMT+0100 (CET) | 2025-03-01T09:30:00Z
          March 1, 2025 6:30:00 PM                | 2025-03-01T09:30:00Z
          1.7408214e12                            | 2025-03-01T09:30:00Z
          -1                                      | 1969-12-31T23:59:59.999Z
          """)
  void readsWhatLoggersWrite(String text, Instant expected) {
    assertThat(Timestamps.parse(text, TOKYO)).isEqualTo(expected.toEpochMilli());
  }

  @ParameterizedTest
  @CsvSource({
    "0001-01-01T00:00:00Z, before 1900",
    "9999-12-31T23:59:59Z, after 2200",
    "20250302, looks like a date"
  })
  void anEventsUnlikelyTimeGetsAWarning(String text, String expected) {
    List<String> warnings = new ArrayList<>();
    new TimeReader(TOKYO, EpochScale.MILLISECONDS, warnings::add)
        .eventTime(new TextNode(text), "ts", 0);
    assertThat(warnings).singleElement().asString().contains(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "01/02/2025",
        "2025-02-30T00:00:00Z",
        "2025-03-01 09:30:00 CST",
        "2025-03-01T09:30:00+25:00",
        "01/02/2025 10:00:00",
        "Mar  1 09:30:00",
        "2025-03-01 09:30:00 +01:00 +02:00",
        "99999999999999999999"
      })
  void refusesWhatItWouldHaveToGuess(String text) {
    assertThatThrownBy(() -> Timestamps.parse(text, TOKYO))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining('"' + text + '"');
  }
}
