package dev.lookback.jobs.serve.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.TextRecord;
import dev.lookback.jobs.file.FileFlags;
import dev.lookback.jobs.file.JoinFlags;
import dev.lookback.jobs.time.TimeOptions;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiveClockTest {
  private static final long NOW = at("2025-12-31T12:00:00Z");

  private final LiveClock clock =
      new LiveClock(
          "app.log",
          new FollowSetup(
              new FileFlags(),
              new JoinFlags(),
              () -> new TimeOptions(null, null, ZoneOffset.UTC, Instant.ofEpochMilli(NOW)),
              MemorySize.parse("1kb"),
              MemorySize.parse("2kb"),
              message -> {}));

  @ParameterizedTest
  @ValueSource(ints = {2, 20, 200})
  void aDateInAMessageIsNotTheTimeOfAnUntimedLog(int linesBefore) {
    write(NOW, "request ok\n".repeat(linesBefore));

    assertThat(write(NOW + 1, "loaded certificate, not after 2027-06-01T00:00:00Z"))
        .containsExactly(NOW + 1);
    assertThat(write(NOW + 2, "db down")).containsExactly(NOW + 2);
  }

  @Test
  void aDateInTheFirstLineDoesNotSettleTheForm() {
    write(NOW, "Starting app, built 2021-03-04T10:00:00Z");

    assertThat(write(NOW + 1, "web1 Dec 31 11:59:01 a\nweb1 Dec 31 11:59:02 b"))
        .containsExactly(at("2025-12-31T11:59:01Z"), at("2025-12-31T11:59:02Z"));
  }

  @Test
  void aLineWithoutATimeSharesOneOnlyWithWhatWasWrittenTogether() {
    long own = at("2025-03-01T09:00:00Z");

    assertThat(write(NOW, "banner\n2025-03-01 09:00:00 failed\nCaused by: x")).containsOnly(own);
    assertThat(write(NOW + 100, "  at y")).containsExactly(own);
    assertThat(write(NOW + 9000, "db down")).containsExactly(NOW + 9000);
    assertThat(write(NOW + 20_000, "2025-03-01 09:00:01 up\n  at z")).containsOnly(own + 1000);
  }

  private List<Long> write(long writtenAt, String lines) {
    return clock
        .stamp(lines.lines().map(line -> line.getBytes(UTF_8)).toList(), writtenAt, true)
        .stream()
        .map(TextRecord::timestamp)
        .toList();
  }

  private static long at(String time) {
    return Instant.parse(time).toEpochMilli();
  }
}
