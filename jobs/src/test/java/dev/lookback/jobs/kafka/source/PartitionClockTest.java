package dev.lookback.jobs.kafka.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import org.junit.jupiter.api.Test;

class PartitionClockTest {
  private static final long DISORDER = 50;
  private static final long QUIET_AFTER = 100;
  private static final long SKEW = 1000;
  private static final long START = 1_000_000;

  private final PartitionClock clock =
      new PartitionClock(new TimeRules(DISORDER, QUIET_AFTER, SKEW), START);

  @Test
  void withoutWordFromTheBrokerTimeStandsStill() {
    assertThat(clock.watermark(START + 99_999)).isEqualTo(Long.MIN_VALUE);
    clock.onEvent(500, START);
    assertThat(clock.watermark(START + 99_999)).isEqualTo(behind(500));
  }

  @Test
  void aQuietPartitionFollowsTheTimeOfTheLastProbe() {
    clock.onEvent(500, START);
    readToEnd(START + QUIET_AFTER - 1, START);
    assertThat(clock.watermark(START + 5000)).isEqualTo(behind(500));
    readToEnd(START + QUIET_AFTER, START);
    assertThat(clock.watermark(START + 5000)).isEqualTo(behind(START + QUIET_AFTER));
  }

  @Test
  void oldTextEndsTheQuietAndHoldsTimeBackAgain() {
    readToEnd(START + 200, START);
    clock.onEvent(500, START + 300);
    assertThat(clock.watermark(START + 300)).isEqualTo(behind(500));
  }

  @Test
  void anOutageOfTheBrokerIsNoQuiet() {
    clock.onEvent(START, START);
    readToEnd(START + 9000, START + 8950);
    assertThat(clock.watermark(START + 9000)).isEqualTo(behind(START));
  }

  @Test
  void aFastClockWithinTheSkewIsKeptButDoesNotPullTheWatermark() {
    assertThat(clock.isSane(START + SKEW, START)).isTrue();
    assertThat(clock.isSane(START + SKEW + 1, START)).isFalse();
    clock.onEvent(START + SKEW, START);
    assertThat(clock.watermark(START)).isEqualTo(behind(START));
  }

  @Test
  void theStandInIsKafkasTimeOrElseThePartitionsOrElseTheWallClock() {
    assertThat(clock.standIn(Long.MAX_VALUE, START)).isEqualTo(START);
    clock.onEvent(500, START);
    assertThat(clock.standIn(Long.MAX_VALUE, START)).isEqualTo(500);
    assertThat(clock.standIn(-1, START)).isEqualTo(500);
    assertThat(clock.standIn(700, START)).isEqualTo(700);
  }

  private void readToEnd(long askedAt, long reachableSince) {
    clock.onReadToEnd(new Probe(askedAt, reachableSince, Set.of(), null));
  }

  private static long behind(long time) {
    return time - DISORDER - 1;
  }
}
