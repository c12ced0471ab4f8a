package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.event.Ack;
import dev.lookback.event.Command;
import dev.lookback.event.Rule;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A job finishes or aborts its own transactions, and leaves those of other jobs alone. */
@Tag("slow")
@ExtendWith(Servers.Resolver.class)
class TransactionsIT {
  private static final String ACK = "{\"type\":\"ack\",\"key\":\"acme\",\"id\":\"%s\"}";

  @Test
  void aJobSparesAnotherWhoseTopicBeginsWithItsOwn(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers);
        TestJob staging =
            new TestJob(
                    servers,
                    "lookback.kafka.topics.results=" + job.topics.kafka.resultsTopic() + "-staging",
                    "execution.checkpointing.interval=10min",
                    "execution.checkpointing.min-pause=10min")
                .start()) {
      staging.topics.ask(Command.watch("acme", 0, "staged", Rule.of("x")));
      job.start();
      staging.suspend();
      assertThat(staging.topics.awaitCommitted(Ack.class, 1))
          .extracting(Ack::id)
          .containsExactly("staged");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"exactly-once", "at-least-once"})
  void anUpgradedJobCommitsWhatItsSavepointHolds(String guarantee, Servers servers)
      throws Exception {
    try (TestJob job = new TestJob(servers, "lookback.kafka.delivery-guarantee=" + guarantee)) {
      leaveUncommittedSavepoint(job, servers);
      assertThat(job.topics.committed(Ack.class)).isEmpty();
      job.start();
      assertThat(job.topics.awaitCommitted(Ack.class, 1))
          .extracting(Ack::id)
          .containsExactly("saved");
    }
  }

  @ParameterizedTest(name = "from a savepoint: {0}")
  @ValueSource(booleans = {true, false})
  void anUpgradedJobAbortsItsOwnOldTransactionsOnly(boolean resumes, Servers servers)
      throws Exception {
    try (TestJob job = new TestJob(servers)) {
      if (resumes) {
        leaveUncommittedSavepoint(job, servers);
      }
      String results = job.topics.kafka.resultsTopic();
      try (KafkaProducer<String, String> own =
              job.topics.openTransaction(
                  "lookback-" + results + "-7-3", results, "acme", ACK.formatted("own"));
          KafkaProducer<String, String> other =
              job.topics.openTransaction(
                  "lookback-" + results + "-2-0-0", results, "acme", ACK.formatted("other"))) {
        job.start();
        other.commitTransaction();
        assertThatThrownBy(own::commitTransaction).isInstanceOf(KafkaException.class);
      }
      assertThat(job.topics.awaitCommitted(Ack.class, resumes ? 2 : 1))
          .extracting(Ack::id)
          .contains("other")
          .doesNotContain("own");
    }
  }

  @Test
  void resumingFromAnOlderSavepointLeavesNoTransactionOpen(Servers servers) throws Exception {
    try (TestJob job =
        new TestJob(
                servers,
                "parallelism.default=1",
                "execution.checkpointing.interval=10min",
                "execution.checkpointing.min-pause=10min")
            .start()) {
      job.topics.ask(Command.watch("acme", 0, "first", Rule.of("x")));
      job.suspend();
      String results = job.topics.kafka.resultsTopic();
      String id =
          job.topics.admin.listTransactions().all().get().stream()
              .filter(
                  known ->
                      known.transactionalId().contains(results)
                          && known.state() != TransactionState.EMPTY)
              .findFirst()
              .orElseThrow()
              .transactionalId();
      // This stands for a later run of the job, which used the id again and died.
      try (KafkaProducer<String, String> later =
          job.topics.openTransaction(id, results, "acme", ACK.formatted("later"))) {
        job.start();
        assertThatThrownBy(later::commitTransaction).isInstanceOf(KafkaException.class);
      }
    }
  }

  @Test
  void resultsWhoseTransactionWasAbortedAreReportedAsLost(Servers servers) throws Exception {
    try (TestJob job =
            new TestJob(
                    servers,
                    "execution.checkpointing.interval=10min",
                    "execution.checkpointing.min-pause=10min")
                .start();
        CapturedLog log = new CapturedLog()) {
      job.topics.ask(Command.watch("acme", 0, "errors", Rule.of("error")));
      List<String> ids =
          job.topics.admin.listTransactions().all().get().stream()
              .map(TransactionListing::transactionalId)
              .filter(id -> id.contains(job.topics.kafka.resultsTopic()))
              .toList();
      job.topics.admin.fenceProducers(ids).all().get();

      job.suspend();

      assertThat(log.linesWith("Lost "))
          .singleElement()
          .asString()
          .contains(job.topics.kafka.resultsTopic());
    }
  }

  @Test
  void aStoppedJobLeavesNoAdminClientBehind(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers)) {
      Set<Thread> before = Thread.getAllStackTraces().keySet();
      job.start().suspend();
      await()
          .untilAsserted(
              () ->
                  assertThat(Thread.getAllStackTraces().keySet())
                      .filteredOn(thread -> !before.contains(thread))
                      .extracting(Thread::getName)
                      .noneMatch(name -> name.startsWith("kafka-admin-client")));
    }
  }

  /** Runs the sink as the first release set it up, and dies between a savepoint and its commit. */
  private static void leaveUncommittedSavepoint(TestJob job, Servers servers) throws Exception {
    KafkaSettings kafka = job.topics.kafka;
    Configuration config = new Configuration(job.config);
    config.setString("execution.checkpointing.interval", "10min");
    config.setString("execution.checkpointing.min-pause", "10min");
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config);
    env.fromSource(
            KafkaSource.<String>builder()
                .setProperties(kafka.sourceProperties())
                .setTopics(kafka.textTopic())
                .setValueOnlyDeserializer(new SimpleStringSchema())
                .build(),
            WatermarkStrategy.noWatermarks(),
            "input")
        .map(id -> ACK.formatted(id))
        .sinkTo(
            KafkaSink.<String>builder()
                .setKafkaProducerConfig(kafka.sinkProperties())
                .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
                .setTransactionalIdPrefix("lookback-" + kafka.resultsTopic())
                .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
                .setRecordSerializer(
                    KafkaRecordSerializationSchema.<String>builder()
                        .setTopic(kafka.resultsTopic())
                        .setKeySerializationSchema(new Acme())
                        .setValueSerializationSchema(new SimpleStringSchema())
                        .build())
                .build())
        .uid("results-sink");
    job.topics.text("acme", "saved").get();
    JobID id = servers.flink.submitJob(env.getStreamGraph().getJobGraph()).get().getJobID();
    await()
        .until(
            () ->
                job.topics.admin.listTransactions().all().get().stream()
                    .anyMatch(
                        known ->
                            known.transactionalId().contains(kafka.resultsTopic())
                                && known.state() == TransactionState.ONGOING));
    String folder = servers.folder.resolve("savepoints").toUri().toString();
    String savepoint =
        await()
            .ignoreExceptions()
            .until(
                () ->
                    servers
                        .flink
                        .triggerSavepoint(id, folder, false, SavepointFormatType.CANONICAL)
                        .get(),
                Objects::nonNull);
    servers.flink.cancelJob(id).get();
    servers.flink.requestJobResult(id).get();
    job.set(
        "execution.state-recovery.path=" + savepoint,
        "execution.state-recovery.ignore-unclaimed-state=true");
  }

  private static final class Acme implements SerializationSchema<String> {
    private static final long serialVersionUID = 1L;

    @Override
    public byte[] serialize(String result) {
      return "acme".getBytes(UTF_8);
    }
  }
}
