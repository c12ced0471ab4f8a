package dev.lookback;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Hit;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One watermark after a stall releases a large buffer, and must let snapshots in between. */
class StallTest {
  private static final int RECORDS = 30_000;

  private final LookbackSettings.Builder settings =
      LookbackSettings.builder().order(Order.EVENT_TIME);

  @ParameterizedTest(name = "{0}, {1} records per timestamp")
  @CsvSource({"HEAP, 1", "HEAP, 30000", "ROCKSDB, 30000"})
  void theBufferIsReleasedInStepsAndInOrderAcrossARestore(Backend backend, int perTimestamp)
      throws Exception {
    long end = 1 + (RECORDS - 1) / perTimestamp;
    try (Subtasks job = new Subtasks(backend, settings)) {
      job.query(end, "first", Query.of("line").withLimit(Query.ALL));
      for (int i = 0; i < RECORDS; i++) {
        job.text(1 + i / perTimestamp, "line " + i);
      }
      job.query(end, "second", Query.of("line").withLimit(0));
      job.watermark(end + 10);
      long firstStep = job.metric("records");
      assertThat(firstStep).isBetween(1L, 10_500L);
      job.passProcessingTime(1);
      assertThat(job.metric("records") - firstStep).isBetween(1L, 1500L);

      // This record is behind the input's watermark, but must not overtake the buffered ones.
      job.text(end, "line " + RECORDS);
      job.restart(2);
      job.watermark(end + 10);
      for (int step = 0; step < 100; step++) {
        job.passProcessingTime(1);
      }

      List<Answer<?>> answers = job.take().stream().<Answer<?>>map(Answer.class::cast).toList();
      assertThat(answers.get(answers.size() - 1).id()).isEqualTo("second");
      assertThat(answers).extracting(Answer::count).containsOnly(RECORDS + 1L);
      assertThat(
              answers.stream().flatMap(answer -> answer.hits().stream()).map(Hit::record).toList())
          .isEqualTo(IntStream.rangeClosed(0, RECORDS).mapToObj(i -> "line " + i).toList());
    }
  }

  @Test
  void theBufferShrinksWhileInputFloodsIn() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int i = 1; i <= RECORDS; i++) {
        job.text(i, "stalled");
      }
      for (int i = 1; i <= 2 * RECORDS; i++) {
        job.text(RECORDS + i, "flood");
        job.watermark(RECORDS + i);
      }
      assertThat(job.metric("records")).isEqualTo(3L * RECORDS);
    }
  }

  @Test
  void theEndOfInputFinishesTheStepsAndTheirDeadlines() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      job.watch(0, "silence", Rule.of("alive").withAbsentFor(ofMillis(RECORDS + 5)));
      for (int i = 1; i <= RECORDS; i++) {
        job.text(i, "stalled");
      }
      job.watermark(RECORDS + 10);
      job.endInput();
      assertThat(job.metric("records")).isEqualTo(RECORDS);
      assertThat(job.takeAlerts()).extracting(Alert::timestamp).containsExactly(RECORDS + 5L);
    }
  }
}
