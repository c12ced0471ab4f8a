package dev.lookback.jobs.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.jobs.CliRun;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No message and no setting makes the job restart for ever: it goes on, or ends with the cause. */
@Tag("slow")
@ExtendWith(Servers.Resolver.class)
class RestartLoopIT {
  private static final long HOUR = Duration.ofHours(1).toMillis();

  @Test
  void kafkaStampsResultsWhateverTheTimeOfTheirEvents(Servers servers) throws Exception {
    long began = System.currentTimeMillis();
    try (TestJob job = new TestJob(servers)) {
      job.topics.configure(
          job.topics.kafka.textTopic(), "message.timestamp.after.max.ms", "" + 3 * HOUR);
      job.topics.command(
          began - 100 * HOUR,
          "acme",
          "{\"op\":\"watch\",\"key\":\"acme\",\"id\":\"old\",\"pattern\":\"error\"}");
      job.start().topics.awaitCommitted(Ack.class, 1);
      job.topics.text(0, began + 2 * HOUR, "acme", "error").get();
      job.topics.awaitCommitted(Alert.class, 1);
      assertThat(job.topics.messages)
          .hasSize(2)
          .allSatisfy(
              message ->
                  assertThat(message.timestamp()).isBetween(began, System.currentTimeMillis()));
    }
  }

  @Test
  void aDrainAnswersAQueryThatWaitsForTheEnd(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers).start()) {
      job.topics
          .command(
              null,
              "acme",
              "{\"op\":\"query\",\"key\":\"acme\",\"id\":\"end\",\"pattern\":\"x\",\"atEnd\":true}")
          .get();
      job.topics.query("acme", "x");
      job.stop(true);
      assertThat(job.topics.awaitCommitted(Answer.class, 2)).extracting(Answer::id).contains("end");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "max.message.bytes, 100, max.message.bytes must allow",
    "cleanup.policy, compact, without key"
  })
  void aTopicThatRefusesAResultEndsTheJob(
      String setting, String value, String cause, Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers)) {
      job.topics.configure(job.topics.kafka.rejectedTopic(), setting, value);
      job.topics.text(null, "no tenant");
      job.submit();
      assertThat(job.awaitFailure())
          .rootCause()
          .hasMessageContainingAll(job.topics.kafka.rejectedTopic(), cause);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "lookback.kafka.topics.text=absent, Topic absent: there is no such topic",
    "lookback.kafka.topics.results=absent, Topic absent: there is no such topic",
    "lookback.kafka.properties.transaction.timeout.ms=3600000, transaction.max.timeout.ms",
    "lookback.kafka.properties.fetch.min.bytes=many, fetch.min.bytes",
    "lookback.kafka.properties.acks=some, acks",
    "lookback.kafka.properties.security.protocol=SASL_PLAINTEXT, sasl.jaas.config",
    "lookback.kafka.properties.interceptor.classes=com.example.Absent, cannot load a class that its settings need (com.example.Absent)"
  })
  void aSettingThatKafkaRefusesEndsTheJob(String setting, String cause, Servers servers)
      throws Exception {
    try (TestJob job = new TestJob(servers)) {
      job.set(setting);
      job.submit();
      assertThat(job.awaitFailure()).rootCause().hasMessageContaining(cause);
    }
  }

  @Test
  void lookbackRunNamesTheCauseAndTheCheckpoint(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers)) {
      job.set("lookback.kafka.properties.transaction.timeout.ms=3600000");
      CliRun run =
          CompletableFuture.supplyAsync(() -> job.lookback("run"))
              .get(TestTopics.PATIENCE.toSeconds(), TimeUnit.SECONDS);
      assertThat(run.err())
          .contains("no restart can cure this", "transaction.max.timeout.ms", "left no checkpoint");
      assertThat(run.status()).isEqualTo(2);
    }
  }
}
