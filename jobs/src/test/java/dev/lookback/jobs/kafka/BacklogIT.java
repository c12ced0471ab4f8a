package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.lookback.event.Alert;
import dev.lookback.event.Command;
import dev.lookback.event.Rule;
import dev.lookback.jobs.CliRun;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Text that the job has not read yet is never taken for text that is not there. */
@Tag("slow")
@ExtendWith(Servers.Resolver.class)
class BacklogIT {
  private static final int STALLED_RECORDS = Integer.getInteger("lookback.test.stalled", 150_000);

  @Test
  void checkpointsCompleteWhileTheBufferOfAStallIsReleased(Servers servers, @TempDir Path folder)
      throws Exception {
    Path rules =
        Files.writeString(
            folder.resolve("rules.yaml"), "rules:\n  - id: edge\n    pattern: EDGE\n");
    try (TestJob job =
            new TestJob(
                servers,
                "lookback.order=event-time",
                "lookback.rules.file=" + rules,
                "parallelism.default=1",
                "execution.checkpointing.timeout="
                    + System.getProperty("lookback.test.checkpointTimeout", "5min"));
        KafkaProducer<String, String> stall =
            job.topics.openTransaction(
                job.topics.kafka.commandsTopic(),
                job.topics.kafka.commandsTopic(),
                "acme",
                "{\"op\":\"rules\",\"key\":\"acme\",\"id\":\"r\"}")) {
      for (int i = 1; i <= STALLED_RECORDS; i++) {
        job.topics.text("acme", i == 1 || i == STALLED_RECORDS ? "EDGE" : "line " + i);
      }
      job.start();
      await()
          .until(
              () ->
                  job.rest.get("").findValues("read-records").stream()
                      .anyMatch(read -> read.asLong() >= STALLED_RECORDS));
      long sent = System.currentTimeMillis();
      await().until(() -> System.currentTimeMillis() > sent + 1500);
      stall.commitTransaction();

      assertThat(job.topics.awaitCommitted(Alert.class, 2))
          .extracting(alert -> ((Alert<?>) alert).hits().get(0).recordNumber())
          .containsExactly(1L, (long) STALLED_RECORDS);
      // A commit marker takes an offset, so a gap shows a checkpoint between the two alerts.
      assertThat(job.topics.messages.get(1).offset())
          .isGreaterThan(job.topics.messages.get(0).offset() + 1);
      assertThat(job.rest.checkpoints("restored")).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aQueryWaitsForUnreadTextOrSaysHowFarBehindTheJobIs(boolean keyHasText, Servers servers)
      throws Exception {
    try (TestJob job = new TestJob(servers).start()) {
      await().until(() -> job.rest.watermarks().stream().allMatch(time -> time > 0));
      String topic = job.topics.kafka.textTopic();
      if (keyHasText) {
        job.topics.text("acme", "hay");
        await().until(() -> job.topics.query("acme", "hay").count() == 1);
      }
      try (KafkaProducer<String, String> unread =
          job.topics.openTransaction(topic, topic, "acme", "needle")) {
        long hidden = System.currentTimeMillis();
        await().until(() -> System.currentTimeMillis() > hidden + 4000);
        CompletableFuture<CliRun> patient =
            CompletableFuture.supplyAsync(
                () ->
                    job.lookback(
                        "query", "--key", "acme", "--timeout", "3min", "--json", "needle"));
        CliRun hasty = job.lookback("query", "--key", "acme", "--timeout", "3s", "needle");
        assertThat(hasty.err())
            .containsPattern("no hit so far, but the job is \\d+\\.\\d s behind")
            .doesNotContain("no text");
        assertThat(hasty.status()).isEqualTo(2);

        unread.commitTransaction();
        assertThat(patient.get().status()).isZero();
        JsonNode answer = new ObjectMapper().readTree(patient.get().out());
        assertThat(answer.get("windowEndTs")).isNotNull().isEqualTo(answer.at("/hits/0/ts"));
        assertThat(answer.get("upTo").asLong())
            .isBetween(hidden - 60_000, System.currentTimeMillis());
      }
    }
  }

  @ParameterizedTest(name = "{0} subtasks")
  @ValueSource(ints = {1, 5})
  void aNewPartitionRaisesNoAbsence(int parallelism, Servers servers) throws Exception {
    try (TestJob job =
        new TestJob(
                servers,
                "parallelism.default=" + parallelism,
                "lookback.kafka.properties.partition.discovery.interval.ms=12000")
            .start()) {
      Rule pulse = Rule.of("beat").withAbsentFor(Duration.ofSeconds(4));
      job.topics
          .admin
          .createPartitions(Map.of(job.topics.kafka.textTopic(), NewPartitions.increaseTo(5)))
          .all()
          .get();
      job.topics.ask(Command.watch("acme", 0, "pulse", pulse));
      long[] lastBeat = {System.currentTimeMillis()};
      await()
          .until(
              () -> {
                for (; lastBeat[0] + 200 < System.currentTimeMillis(); lastBeat[0] += 200) {
                  job.topics.text(4, lastBeat[0] + 200, "acme", "beat");
                }
                return job.topics.query("acme", "beat").count() > 0;
              });
      // The one true absence follows the last beat.
      assertThat(job.topics.awaitCommitted(Alert.class, 1))
          .extracting(Alert::timestamp)
          .containsExactly(lastBeat[0] + 4000);
    }
  }
}
