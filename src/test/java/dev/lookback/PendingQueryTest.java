package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Answer;
import dev.lookback.event.Hit;
import dev.lookback.event.Query;
import dev.lookback.event.Result;
import dev.lookback.index.IndexLayout;
import java.time.Duration;
import java.util.List;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Delayed queries and those for the end of input. */
class PendingQueryTest {
  private static final Answer<String> AS_ASKED =
      new Answer<>(
          KEY,
          "q",
          0,
          9,
          1L,
          1,
          false,
          false,
          List.of(new Hit(3, 5, 1, 1, "an error", null, null)));

  private final LookbackSettings.Builder settings =
      LookbackSettings.builder().window(new MemorySize(20)).delay(new MemorySize(1000));

  @ParameterizedTest
  @EnumSource
  void keepsItsWindowThroughRescalesAndIsAnsweredWithinTheDelay(Backend backend) throws Exception {
    try (Subtasks job = withPendingQuery(backend)) {
      for (int i = 0; i < 100; i++) {
        job.text(3, "error too");
        if (i == 30 || i == 60) {
          job.restart(i == 30 ? 3 : 2);
        }
      }
      assertThat(job.take()).isEmpty();

      job.text(4, "");
      assertThat(job.take()).containsExactly(AS_ASKED);
    }
  }

  @Test
  void papersBatchMayAnswerBeforeTheDelayIsOver() throws Exception {
    settings.indexLayout(IndexLayout.PAPER);
    try (Subtasks job = withPendingQuery(Backend.HEAP)) {
      for (int i = 0; i < 101; i++) {
        job.text(3, "error too");
      }

      assertThat(job.take()).containsExactly(AS_ASKED);
    }
  }

  @Test
  void patternsCountTowardTheDelay() throws Exception {
    try (Subtasks job = withPendingQuery(Backend.HEAP)) {
      for (int i = 0; i < 10; i++) {
        job.query(3, "later", Query.of("x".repeat(100)));
      }
      job.restart(1);
      assertThat(job.take()).isEmpty();

      job.query(3, "one too many", Query.of("x"));
      assertThat(job.take()).hasSize(11).startsWith(AS_ASKED);
    }
  }

  @Test
  void longPatternIsAnsweredAtOnce() throws Exception {
    try (Subtasks job = withPendingQuery(Backend.HEAP)) {
      job.query(3, "long", Query.of("x".repeat(251)));

      assertThat(job.take()).extracting(Result::id).containsExactly("q", "long");
    }
  }

  @ParameterizedTest
  @EnumSource
  void isAnsweredAfterTheTimeoutOnQuietKey(Backend backend) throws Exception {
    try (Subtasks job = withPendingQuery(backend)) {
      job.restart(2);
      job.passProcessingTime(999);
      assertThat(job.take()).isEmpty();

      job.passProcessingTime(1);
      assertThat(job.take()).containsExactly(AS_ASKED);
      job.endInput();
      assertThat(job.take()).isEmpty();
    }
  }

  @ParameterizedTest
  @EnumSource
  void isAnsweredAtTheEndOfInput(Backend backend) throws Exception {
    try (Subtasks job = withPendingQuery(backend)) {
      job.restart(2);
      job.endInput();

      assertThat(job.take()).containsExactly(AS_ASKED);
    }
  }

  @Test
  void isAnsweredBeforeTheIdleTimeoutTakesItsText() throws Exception {
    settings.idleTimeout(Duration.ofMillis(10));
    try (Subtasks job = withPendingQuery(Backend.HEAP)) {
      job.watermark(100);

      assertThat(job.take()).containsExactly(AS_ASKED);
      assertThat(job.stateEntries()).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource
  void atEndWaitsForAllText(Order order) throws Exception {
    try (Subtasks job = new Subtasks(Backend.ROCKSDB, settings.order(order))) {
      job.query(0, "q", Query.of("error").askedAtEnd());
      job.watermark(0);
      job.restart(3);
      job.text(1, "an error");
      job.passProcessingTime(10_000);
      assertThat(job.take()).isEmpty();

      job.endInput();
      assertThat(job.take()).containsExactly(AS_ASKED);
    }
  }

  private Subtasks withPendingQuery(Backend backend) throws Exception {
    Subtasks job = new Subtasks(backend, settings);
    job.text(1, "an error");
    job.query(2, "q", Query.of("error"));
    return job;
  }
}
