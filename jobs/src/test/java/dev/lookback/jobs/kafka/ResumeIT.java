package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Alert;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TransactionListing;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** A savepoint resumes although Kafka is no longer as the job left it. */
@Tag("slow")
@ExtendWith(Servers.Resolver.class)
class ResumeIT {
  /** With this, the results since the start are still uncommitted when the savepoint is taken. */
  private static final String NO_CHECKPOINT = "execution.checkpointing.interval=10min";

  private static final String NO_FIRST_CHECKPOINT = "execution.checkpointing.min-pause=10min";

  @Test
  void onANewBrokerAllStateIsKeptAndNoRecordIsSkipped(Servers servers, @TempDir Path folder)
      throws Exception {
    try (TestJob before = new TestJob(servers, NO_CHECKPOINT, NO_FIRST_CHECKPOINT).start();
        Broker other = new Broker(folder, Map.of());
        CapturedLog log = new CapturedLog()) {
      fill(before);
      before.suspend();
      try (TestJob after =
          new TestJob(
              servers,
              before.resumingSettings("lookback.kafka.bootstrap-servers=" + other.address))) {
        send(after, 1000, "new");
        after.start();
        await().until(() -> after.topics.query("acme", "new").count() == 1000);
        assertStateIsKept(after);
        assertThat(after.rest.metric("unconfirmedTransactions")).isOne();
        assertThat(log.linesWith("Cannot confirm"))
            .singleElement()
            .asString()
            .contains(after.topics.kafka.resultsTopic(), "alerts among them: 1", "\"id\":\"pair\"");
      }
    }
  }

  /** The savepoint was written by that release's job after {@link #fill}, on other brokers. */
  @Test
  void soDoesASavepointOfTheFirstReleaseWhichReadsRenamedTopicsWhole(Servers servers)
      throws Exception {
    Path savepoint = Path.of("src/test/resources/savepoints/490a016").toAbsolutePath();
    try (TestJob job =
        new TestJob(
            servers,
            "execution.state-recovery.path=" + savepoint.toUri(),
            "parallelism.default=3")) {
      send(job, 1000, "new");
      job.start();
      await().until(() -> job.topics.query("acme", "new").count() == 1000);
      assertStateIsKept(job);
      assertThat(job.rest.metric("unconfirmedTransactions")).isOne();
    }
  }

  /** Once an id's epoch has rolled over, the id has another producer id, as it has here. */
  @Test
  void anExpiredIdResumesAndSoDoesOneWithAnotherProducerId(Servers servers, @TempDir Path folder)
      throws Exception {
    Map<String, String> forgetful =
        Map.of(
            "transactional.id.expiration.ms",
            "8000",
            "transaction.remove.expired.transaction.cleanup.interval.ms",
            "200");
    try (Broker broker = new Broker(folder, forgetful);
        TestJob job =
            new TestJob(
                servers,
                "lookback.kafka.bootstrap-servers=" + broker.address,
                NO_CHECKPOINT,
                NO_FIRST_CHECKPOINT)) {
      job.topics.command(
          null, "acme", "{\"op\":\"watch\",\"key\":\"acme\",\"id\":\"early\",\"pattern\":\"zzz\"}");
      fill(job.start());
      job.suspend();
      List<String> ids =
          job.topics.admin.listTransactions().all().get().stream()
              .map(TransactionListing::transactionalId)
              .toList();
      await().until(() -> job.topics.admin.listTransactions().all().get().isEmpty());
      job.set("execution.checkpointing.interval=500ms", "execution.checkpointing.min-pause=0ms");
      String savepoint = job.config.toMap().get("execution.state-recovery.path");
      assertThat(job.start().topics.query("acme", "old").count()).isEqualTo(502);
      job.cancel();

      job.topics.admin.fenceProducers(ids).all().get();
      job.set("execution.state-recovery.path=" + savepoint);
      assertStateIsKept(job.start());
    }
  }

  @Test
  void aTopicThatIsMadeAgainIsReadWholeWhateverItsPartitions(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers).start()) {
      send(job, 502, "old");
      await().until(() -> job.topics.query("acme", "old").count() == 502);
      job.suspend();
      String topic = job.topics.kafka.textTopic();
      job.topics.admin.deleteTopics(List.of(topic)).all().get();
      job.topics.admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1))).all().get();
      try (TestJob after = new TestJob(servers, job.resumingSettings())) {
        send(after, 1000, "new");
        after.start();
        await().until(() -> after.topics.query("acme", "new").count() == 1000);
        long now = System.currentTimeMillis();
        await().until(() -> after.rest.watermarks().stream().allMatch(time -> time > now));

        // The savepoint knows this partition, which the new topic has lacked so far.
        after.topics.admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(2))).all().get();
        after.topics.text(1, null, "globex", "added");
        await().until(() -> after.topics.query("globex", "added").count() == 1);
      }
    }
  }

  /** Leaves 502 records, an alert, and a rule that needs one more match. */
  private static void fill(TestJob job) throws Exception {
    job.topics.ask(Command.watch("acme", 0, "pair", Rule.of("denied").withThreshold(2)));
    send(job, 499, "old");
    send(job, 3, "old denied");
    await().until(() -> job.topics.query("acme", "old").count() == 502);
  }

  private static void assertStateIsKept(TestJob job) throws Exception {
    assertThat(job.topics.query("acme", "old").count()).isEqualTo(502);
    send(job, 1, "denied");
    await()
        .untilAsserted(
            () ->
                assertThat(job.topics.committed(Alert.class))
                    .anySatisfy(
                        alert ->
                            assertThat(((Alert<?>) alert).hits())
                                .extracting(Hit::record)
                                .containsExactly("old denied 2", "denied 0")));
    assertThat(job.rest.checkpoints("restored")).isOne();
  }

  private static void send(TestJob job, int count, String text) {
    for (int i = 0; i < count; i++) {
      job.topics.text(0, null, "acme", text + " " + i);
    }
  }
}
