package dev.lookback.jobs.serve.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Alert;
import dev.lookback.jobs.json.ResultReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;

class RecentAlertsTest {
  private final RecentAlerts alerts = new RecentAlerts(MemorySize.parse("10kb"));

  @Test
  void aNoisyTenantLosesItsOwnOldestAlertsAndIsTold() {
    add("quiet", 0);
    for (int time = 1; time <= 1000; time++) {
      add("noisy", time);
    }

    RecentAlerts.Past noisy = alerts.past("noisy"::equals, 0, 1000);
    assertThat(times(noisy))
        .hasSize(1000 - (int) noisy.dropped())
        .hasSizeLessThan(100)
        .endsWith(1000L);
    assertThat(times(alerts.past("quiet"::equals, 0, 1000))).containsExactly(0L);
  }

  @Test
  void theLimitKeepsANewLookBackAlertWhoseTimeIsOld() {
    add("k", 50);
    add("k", 60);
    add("k", 10);

    assertThat(times(alerts.past(key -> true, 0, 2))).containsExactly(10L, 60L);
  }

  @Test
  void aFollowerGetsEveryNewAlertWhateverItsTime() throws InterruptedException {
    add("k", 10);
    try (RecentAlerts.Follower follower =
        alerts.follow("k"::equals, 50, 10, MemorySize.parse("1kb"))) {
      add("other", 70);
      add("k", 20);

      assertThat(follower.past().alerts()).isEmpty();
      assertThat(new String(follower.next(Duration.ZERO), UTF_8)).contains("\"ts\":20");
      assertThat(follower.next(Duration.ZERO)).isNull();
    }
  }

  private void add(String key, long time) {
    alerts.add(new Alert<>(key, "r", key + time, time, 1, false, null, Map.of(), List.of()));
  }

  private static List<Long> times(RecentAlerts.Past past) {
    return past.alerts().stream()
        .map(json -> ((Alert<String>) ResultReader.read(json)).timestamp())
        .toList();
  }
}
