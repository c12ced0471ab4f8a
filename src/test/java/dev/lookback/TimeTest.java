package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Order, absence and the idle timeout. */
class TimeTest {
  private static final Rule HEARTBEAT = Rule.of("alive").withAbsentFor(ofMillis(100));

  private final LookbackSettings.Builder settings = LookbackSettings.builder();

  @ParameterizedTest
  @EnumSource
  void identicalLinesWithOneTimestampAreNeitherMergedNorReordered(Backend backend)
      throws Exception {
    List<String> sent = IntStream.range(0, 600).mapToObj(i -> "line " + i % 3).toList();
    try (Subtasks job = new Subtasks(backend, settings.order(Order.EVENT_TIME))) {
      job.query(5, "sent first", Query.of("line").withLimit(Query.ALL));
      for (int i = 0; i < sent.size(); i++) {
        job.text(5, sent.get(i));
        if (i == 300) {
          job.restart(2);
        }
      }
      job.watermark(5);

      assertThat(((Answer<?>) job.take().get(0)).hits()).extracting(Hit::record).isEqualTo(sent);
    }
  }

  @Test
  void lateEventTakesEffectOnArrivalAndIsCounted() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.order(Order.EVENT_TIME))) {
      job.text(10, "on time");
      job.watermark(20);
      job.text(30, "waits in time");
      job.text(5, "not in time");

      assertThat(job.ask(Query.of("time")).hits())
          .extracting(Hit::record)
          .containsExactly("on time", "not in time");
      assertThat(job.metric("lateEvents")).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @EnumSource
  void absenceAlertsOnceAndAgainOnlyAfterMatch(Order order) throws Exception {
    try (Subtasks job = new Subtasks(Backend.ROCKSDB, settings.order(order))) {
      job.watch(1000, "heartbeat", HEARTBEAT);
      job.text(1050, "alive");
      job.text(1150, "alive, just in time");
      job.watermark(1249);
      assertThat(job.takeAlerts()).isEmpty();

      job.restart(3);
      job.watermark(1250);
      assertThat(job.takeAlerts())
          .extracting(Alert::timestamp, Alert::hits)
          .containsExactly(tuple(1250L, List.of()));

      job.restart(2);
      job.watermark(5000);
      job.text(5001, "alive");
      job.watermark(9000);
      assertThat(job.takeAlerts()).extracting(Alert::timestamp).containsExactly(5101L);
    }
  }

  @ParameterizedTest
  @EnumSource
  void catchingUpAfterDowntimeRaisesOnlyTheAbsenceThatHappened(Order order) throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.order(order))) {
      job.watch(0, "heartbeat", HEARTBEAT);
      job.watermark(0);
      job.restart(1);
      job.passProcessingTime(Duration.ofHours(5).toMillis());
      job.query(18_000_000, "from the present", Query.of("alive"));
      for (long time = 50; time < 10_000; time += time == 4000 ? 500 : 50) {
        job.text(time, "alive");
      }
      job.watermark(9950);

      assertThat(job.takeAlerts()).extracting(Alert::timestamp).containsExactly(4100L);
    }
  }

  @ParameterizedTest
  @EnumSource
  void timeStopsAtTheLastEventWhenInputEnds(Order order) throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.order(order))) {
      job.watch(0, "overdue", HEARTBEAT);
      job.watch(0, "not yet due", HEARTBEAT.withAbsentFor(ofMillis(101)));
      job.send(TextRecord.of("another key", 100, "the last event"));
      job.restart(3);
      job.endInput();

      assertThat(job.takeAlerts()).extracting(Alert::id).containsExactly("overdue");
    }
  }

  @Test
  void oldWatchCountsAbsenceFromItsArrival() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      job.watermark(5000);
      job.watch(1, "heartbeat", HEARTBEAT);
      job.text(2, "alive long ago");
      job.watermark(6000);

      assertThat(job.takeAlerts()).extracting(Alert::timestamp).containsExactly(5100L);
    }
  }

  @ParameterizedTest
  @EnumSource
  void runOfLateHeartbeatsRaisesNoFurtherAbsence(Order order) throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.order(order))) {
      job.watch(0, "heartbeat", HEARTBEAT);
      for (int i = 0; i < 20; i++) {
        job.watermark(10_000 + 10 * i);
        job.text(10 * i, "alive");
      }
      assertThat(job.takeAlerts()).extracting(Alert::timestamp).containsExactly(100L);

      job.watermark(20_000);
      assertThat(job.takeAlerts()).extracting(Alert::timestamp).containsExactly(10_290L);
    }
  }

  @ParameterizedTest
  @EnumSource
  void restoreDoesNotForgetHowLateAnEventIs(Order order) throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.order(order))) {
      job.text(4000, "text");
      job.watermark(5000);
      job.restart(3);
      job.restart(2);
      job.watch(1, "heartbeat", HEARTBEAT);
      job.watermark(6000);

      assertThat(job.takeAlerts()).extracting(Alert::timestamp).containsExactly(5100L);
    }
  }

  @Test
  void idleKeyIsForgottenOnceItsProgressUnderSharedRulesHasRunOut() throws Exception {
    Map<String, Rule> shared =
        Map.of(
            "cooling", Rule.of("error").withCooldown(ofMillis(1000)),
            "pair", Rule.of("error").withThreshold(2).withWithin(ofMillis(2000)),
            "heartbeat", HEARTBEAT.withAbsentFor(ofMillis(3000)));
    settings.idleTimeout(ofMillis(100)).sharedRules(shared);
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      job.text(0, "error");
      job.watermark(500);
      job.text(600, "more text");
      job.watermark(700);
      assertThat(job.ask(Query.of("text")).windowStart()).isEqualTo(16);

      job.watermark(2999);
      assertThat(job.stateEntries()).isPositive();
      job.watermark(3000);
      assertThat(job.takeAlerts()).extracting(Alert::id).containsExactly("heartbeat");
      assertThat(job.stateEntries()).isZero();
    }
  }

  @Test
  void endlessDurationsDoNotWrapRound() throws Exception {
    Duration forever = Duration.ofSeconds(Long.MAX_VALUE);
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.idleTimeout(Duration.ofDays(1)))) {
      job.watch(1, "absent", HEARTBEAT.withAbsentFor(forever));
      job.watch(1, "pair", Rule.of("x").withThreshold(2).withWithin(forever).withCooldown(forever));
      for (long time : new long[] {-5, 7, 8, Long.MAX_VALUE - 1}) {
        job.text(time, "x");
      }
      job.endInput();

      assertThat(job.takeAlerts()).extracting(Alert::timestamp).containsExactly(7L);
    }
  }

  @ParameterizedTest
  @EnumSource
  void idleKeyLosesItsTextButNotItsRulesOrProgress(Backend backend) throws Exception {
    try (Subtasks job = new Subtasks(backend, settings.idleTimeout(ofMillis(100)))) {
      job.watch(0, "pair", Rule.of("error").withThreshold(2));
      job.watch(0, "heartbeat", HEARTBEAT.withAbsentFor(ofMillis(500)));
      job.text(10, "first error");
      job.watermark(109);
      assertThat(job.ask(Query.of("error")).count()).isOne();

      job.watermark(110);
      job.restart(2);
      assertThat(job.ask(Query.of("error")))
          .isEqualTo(new Answer<>(KEY, "asked", 12, 12, null, 0, false, false, List.of()));

      job.text(600, "second error");
      List<Alert<String>> alerts = job.takeAlerts();
      assertThat(alerts).extracting(Alert::id).containsExactly("heartbeat", "pair");
      assertThat(alerts.get(1).hits())
          .extracting(Hit::offset, Hit::recordNumber, Hit::record)
          .containsExactly(tuple(6L, 1L, "first error"), tuple(19L, 2L, "second error"));
    }
  }

  @ParameterizedTest
  @EnumSource
  void idleKeyWithNothingElseIsForgottenWholeAndItsAlertIdsDoNotRepeat(Order order)
      throws Exception {
    List<String> ids = new ArrayList<>();
    settings.order(order).idleTimeout(ofMillis(100));
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int life = 1; life <= 4; life++) {
        // Each round sends the same events. From the second on, they are far behind the watermark.
        job.watch(10, "rule", Rule.of("error"));
        job.text(11, "error " + "x".repeat(40_000));
        job.send(Command.unwatch(KEY, 12, "rule"));
        job.watermark(1000L * life);
        job.watermark(1000L * life + 500);

        Alert<String> alert = job.takeAlerts().get(0);
        assertThat(alert.hits().get(0).offset()).isZero();
        assertThat(job.stateEntries()).isZero();
        ids.add(alert.alertId());
        if (life == 2) {
          job.restart(2);
        }
      }
    }
    assertThat(ids).doesNotHaveDuplicates();
  }

  @Test
  void aRecordLongerThanTheWindowDoesNotMoveTheIdleDeadlineBackAfterARestore() throws Exception {
    settings.window(new MemorySize(10)).idleTimeout(ofMillis(100));
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      job.text(10, "first");
      job.text(90, "newest");
      job.text(20, "older, and longer than the window");
      job.restart(1);
      job.watermark(189);
      assertThat(job.ask(Query.of("window")).count()).isOne();
      job.watermark(190);
      assertThat(job.ask(Query.of("window")).count()).isZero();
    }
  }

  @Test
  void anAnswerInArrivalOrderSaysHowFarTheJobHasRead() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      assertThat(job.ask(Query.of("x")))
          .extracting(Answer::windowEndTimestamp, Answer::upTo)
          .containsOnlyNulls();
      job.text(70, "x");
      job.text(60, "x");
      job.watermark(40);
      job.query(1000, "q", Query.of("x"));
      assertThat((Answer<?>) job.take().get(0))
          .extracting(Answer::windowEndTimestamp, Answer::upTo)
          .containsExactly(60L, 40L);
    }
  }

  @Test
  void aDelayedAnswerInEventTimeOrderHasReadUpToItsQuery() throws Exception {
    settings.order(Order.EVENT_TIME).delay(MemorySize.ofMebiBytes(1));
    try (Subtasks job = new Subtasks(Backend.ROCKSDB, settings)) {
      job.text(10, "x");
      job.query(20, "q", Query.of("x"));
      job.text(30, "x");
      job.watermark(40);
      assertThat(job.take()).isEmpty();
      job.restart(1);
      job.endInput();
      assertThat((Answer<?>) job.take().get(0))
          .extracting(Answer::windowEndTimestamp, Answer::upTo)
          .containsExactly(10L, 20L);
    }
  }

  @Test
  void keyWhoseLastRuleGoesAfterItsTextIsForgottenToo() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.idleTimeout(ofMillis(100)))) {
      job.watch(0, "rule", Rule.of("error"));
      job.text(1, "text");
      job.watermark(1000);
      assertThat(job.stateEntries()).isPositive();

      job.send(Command.unwatch(KEY, 1001, "rule"));
      job.watermark(1101);
      assertThat(job.stateEntries()).isZero();
    }
  }

  @Test
  void eventsThatWaitForTheWatermarkOutlastTheIdleTimeout() throws Exception {
    settings.order(Order.EVENT_TIME).idleTimeout(ofMillis(100));
    try (Subtasks job = new Subtasks(Backend.ROCKSDB, settings)) {
      job.text(1, "old text");
      job.text(5000, "new text");
      job.query(5001, "q", Query.of("text"));
      job.watermark(1000);
      job.restart(1);
      job.watermark(5001);

      assertThat(((Answer<?>) job.take().get(0)).hits())
          .extracting(Hit::record)
          .containsExactly("new text");
    }
  }
}
