package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Alert;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Properties;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
@ExtendWith(Servers.Resolver.class)
class TimeIT {
  private static final long HOUR = Duration.ofHours(1).toMillis();

  @Test
  void idlePartitionsAndASilentCommandTopicHoldNothingBack(Servers servers, @TempDir Path folder)
      throws Exception {
    Path rules =
        Files.writeString(
            folder.resolve("rules.yaml"), "rules:\n  - id: oom\n    pattern: OutOfMemory\n");
    try (TestJob job =
        new TestJob(servers, "lookback.order=event-time", "lookback.rules.file=" + rules).start()) {
      job.topics.text(0, null, "acme", "OutOfMemoryError");
      await()
          .until(
              () -> {
                job.topics.text(0, null, "acme", "this partition is never quiet");
                return !job.topics.committed(Alert.class).isEmpty();
              });
      assertThat(job.topics.committed(Alert.class)).extracting(Alert::id).containsExactly("oom");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"arrival", "event-time"})
  void inTotalSilenceAQueryIsAnsweredAndAbsenceIsNoticed(String order, Servers servers)
      throws Exception {
    try (TestJob job = new TestJob(servers, "lookback.order=" + order)) {
      // Leave transaction markers and aborted messages between the last record and the end of the
      // partition.
      Properties properties = job.topics.kafka.clientProperties();
      properties.put("transactional.id", job.topics.kafka.textTopic());
      try (KafkaProducer<String, String> producer = TestTopics.newProducer(properties)) {
        producer.initTransactions();
        producer.beginTransaction();
        producer.send(new ProducerRecord<>(job.topics.kafka.textTopic(), "acme", "heartbeat"));
        producer.commitTransaction();
        producer.beginTransaction();
        producer
            .send(new ProducerRecord<>(job.topics.kafka.textTopic(), "acme", "heartbeat"))
            .get();
        producer
            .send(new ProducerRecord<>(job.topics.kafka.textTopic(), "globex", "aborted"))
            .get();
        producer.abortTransaction();
      }
      job.start();
      await().until(() -> job.topics.query("acme", "heartbeat").count() == 1);

      long asked = System.currentTimeMillis();
      job.topics.ask(
          Command.watch(
              "acme", 0, "pulse", Rule.of("heartbeat").withAbsentFor(Duration.ofSeconds(1))));
      Alert<?> alert = job.topics.awaitCommitted(Alert.class, 1).get(0);
      assertThat(alert.hits()).isEmpty();
      assertThat(alert.timestamp()).isBetween(asked + 1000, System.currentTimeMillis());
      assertThat(job.topics.query("acme", "heartbeat").count()).isEqualTo(1);
    }
  }

  @Test
  void aTimestampHoursAheadMovesNoWatermarkAndShutsNoCooldown(Servers servers) throws Exception {
    try (TestJob job =
        new TestJob(servers, "lookback.order=event-time", "lookback.kafka.text.format=json")
            .start()) {
      job.topics.ask(
          Command.watch("acme", 0, "errors", Rule.of("error").withCooldown(Duration.ofMillis(1))));
      job.topics.ask(
          Command.watch(
              "acme", 0, "pulse", Rule.of("heartbeat").withAbsentFor(Duration.ofHours(1))));
      long start = System.currentTimeMillis();
      job.topics.text("acme", "{\"text\":\"error 1\",\"ts\":" + (start + 5 * HOUR) + "}");
      job.topics.awaitCommitted(Alert.class, 1);
      job.topics.text("acme", "{\"text\":\"error 2\"}");

      assertThat(job.topics.awaitCommitted(Alert.class, 2))
          .extracting(Alert::id)
          .containsExactly("errors", "errors");
      assertThat(job.topics.query("acme", "error").hits())
          .hasSize(2)
          .extracting(Hit::timestamp)
          .allSatisfy(
              timestamp -> assertThat(timestamp).isBetween(start, System.currentTimeMillis()));
      await().until(() -> job.rest.metric("replacedTimestamps") == 1);
    }
  }

  @Test
  void aBacklogIsNeitherLateNorAbsent(Servers servers, @TempDir Path folder) throws Exception {
    Path rules =
        Files.writeString(
            folder.resolve("rules.yaml"),
            "rules:\n  - id: pulse\n    pattern: heartbeat\n    absentFor: 1min\n");
    // These settings invite a false absence: a partition can be quiet after 1 ms, fetches are tiny,
    // and one subtask has no partition.
    try (TestJob job =
        new TestJob(
            servers,
            "lookback.order=event-time",
            "lookback.rules.file=" + rules,
            "lookback.quiet-after=1ms",
            "parallelism.default=5",
            "lookback.kafka.properties.max.poll.records=5",
            "lookback.kafka.properties.max.partition.fetch.bytes=100")) {
      int beats = 20_000;
      long first = System.currentTimeMillis() - 24 * HOUR;
      long last = first + (beats - 1) * 1000L;
      for (int i = 0; i < beats; i++) {
        job.topics.text(1, first + i * 1000L, "acme", "heartbeat");
      }
      job.start();

      // The one true absence follows the last beat.
      assertThat(job.topics.awaitCommitted(Alert.class, 1))
          .extracting(Alert::timestamp)
          .containsExactly(last + 60_000);
      await().until(() -> job.rest.metric("records") == beats);
      assertThat(job.rest.metric("lateEvents")).isZero();
    }
  }

  @Test
  void timeStandsStillWhileATransactionHidesText(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers, "parallelism.default=1").start()) {
      await().until(() -> job.rest.timeHasPassed(0));
      Properties properties = job.topics.kafka.clientProperties();
      properties.put("transactional.id", job.topics.kafka.textTopic());
      try (KafkaProducer<String, String> producer = TestTopics.newProducer(properties)) {
        producer.initTransactions();
        producer.beginTransaction();
        producer.send(new ProducerRecord<>(job.topics.kafka.textTopic(), "acme", "beat")).get();
        long hidden = System.currentTimeMillis();
        await().until(() -> System.currentTimeMillis() > hidden + 3000);
        assertThat(job.rest.watermarks())
            .isNotEmpty()
            .anySatisfy(watermark -> assertThat(watermark).isLessThan(hidden));
        producer.commitTransaction();
        await().until(() -> job.rest.watermarks().stream().allMatch(time -> time > hidden));
      }
    }
  }

  @Test
  void timeStandsStillWhileTheBrokerIsDown(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers, "parallelism.default=1").start()) {
      await().until(() -> job.rest.timeHasPassed(0));
      servers.broker.close();
      long down = System.currentTimeMillis();
      try {
        await().until(() -> System.currentTimeMillis() > down + 3000);
        assertThat(job.rest.watermarks())
            .isNotEmpty()
            .allSatisfy(watermark -> assertThat(watermark).isLessThan(down));
      } finally {
        servers.broker.start();
      }
      await().until(() -> job.rest.timeHasPassed(down + 3000));
    }
  }
}
