package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Rejection;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag("slow")
@ExtendWith(Servers.Resolver.class)
class MessagesIT {
  private final Map<String, String> expectedReasons = new HashMap<>();

  @Test
  void eachBadMessageIsRejectedWithItsOffsetAndTheJobGoesOn(Servers servers) throws Exception {
    try (TestJob job =
        new TestJob(
                servers,
                "lookback.kafka.text.format=json",
                "lookback.limits.record=1kb",
                "lookback.limits.command=2kb")
            .start()) {
      TestTopics topics = job.topics;
      expect("value is null", topics.text("acme", null));
      expect("\"key\" is missing", topics.text(null, "{\"text\":\"whose?\"}"));
      expect("not valid JSON", topics.text("acme", "{\"text\":\"cut sho"));
      expect("\"text\" is missing", topics.text("acme", "{}"));
      expect("\"ts\"", topics.text("acme", "{\"text\":\"x\",\"ts\":\"noon\"}"));
      expect(
          "lookback.limits.record", topics.text("acme", "{\"text\":\"" + "x".repeat(1025) + "\"}"));
      expect("not valid JSON", topics.command(null, "k", "{op"));
      expect("threshold", topics.command(null, "k", watch("typo", "\"treshold\":2")));
      expect("regex", topics.command(null, "k", watch("broken", "\"regex\":\"(\"")));
      expect(
          "lookback.limits.command",
          topics.command(null, "k", watch("x", "\"all\":\"" + "x".repeat(2040) + "\"")));
      expect("text topic", topics.command(null, "k", "{\"key\":\"acme\",\"text\":\"astray\"}"));
      expect("[\"tenant\",\"id\"]", topics.command(null, "acme", null));
      topics.text("acme", "{\"text\":\"still here\"}");

      await().until(() -> topics.query("acme", "still here").count() == 1);
      assertThat(topics.query("acme", "x").windowEnd()).isEqualTo("still here\n".length());
      List<?> rejections = topics.awaitCommitted(Rejection.class, expectedReasons.size());
      for (Object result : rejections) {
        Rejection<?> rejection = (Rejection<?>) result;
        assertThat(rejection.reason())
            .contains(expectedReasons.remove(rejection.origin().source()));
      }
      assertThat(expectedReasons).isEmpty();
      await().until(() -> job.rest.metric("rejectedMessages") == rejections.size() - 1);
      assertThat(job.rest.checkpoints("restored")).isZero();
    }
  }

  @Test
  void aFreshJobGetsItsRulesBackAndOnlyARestoredOneAnswersOldQueries(Servers servers)
      throws Exception {
    try (TestJob job = new TestJob(servers, "lookback.order=event-time")) {
      TestTopics topics = job.topics;
      long lastWeek = System.currentTimeMillis() - Duration.ofDays(7).toMillis();
      topics.command(lastWeek, "[\"acme\",\"kept\"]", watch("kept", "\"absentFor\":\"1h\""));
      topics.command(lastWeek, "[\"acme\",\"gone\"]", watch("gone", "\"absentFor\":\"1h\""));
      topics.command(lastWeek + 1, "[\"acme\",\"gone\"]", null);
      topics.command(lastWeek, "[\"acme\"]", query("last week"));
      topics.command(null, "[\"acme\"]", query("a moment ago")).get();
      topics.text(0, lastWeek + Duration.ofDays(6).toMillis(), "acme", "older text has expired");
      job.start();

      topics.awaitCommitted(Ack.class, 3);
      RuleList<String> rules =
          (RuleList<String>) topics.ask(Command.rules("acme", 0, "list")).get(0);
      assertThat(rules.rules()).extracting(RuleList.Entry::id).containsExactly("kept");
      await().until(() -> job.rest.metric("skippedQueries") == 2);
      topics.command(lastWeek, "[\"acme\"]", query("from a slow clock"));
      topics.awaitCommitted(Answer.class, 1);

      job.suspend();
      topics.command(null, "[\"acme\"]", query("while down")).get();
      job.set("parallelism.default=1");
      job.start();

      assertThat(topics.awaitCommitted(Answer.class, 2))
          .extracting(Answer::id)
          .containsExactly("from a slow clock", "while down");
      assertThat(topics.committed(Alert.class)).isEmpty();
    }
  }

  @Test
  void textCanStartAtAnInstantAndResultsNeedNoTransaction(Servers servers) throws Exception {
    try (TestJob job =
        new TestJob(
            servers,
            "parallelism.default=1",
            "lookback.kafka.starting-offsets=2020-01-01T00:00:00Z",
            "lookback.kafka.delivery-guarantee=at-least-once",
            "execution.checkpointing.interval=10min",
            "execution.checkpointing.min-pause=10min")) {
      job.topics.text(0, 1000L, "acme", "before");
      job.topics.text(0, null, "acme", "after");
      job.start();
      await().until(() -> job.topics.query("acme", "after").count() == 1);
      assertThat(job.topics.query("acme", "before").count()).isZero();
      assertThat(job.topics.awaitCommitted(Answer.class, 2)).isNotEmpty();
    }
  }

  @Test
  void rulesComeBackFromACompactedTopic(Servers servers) throws Exception {
    try (TestJob job =
            new TestJob(
                servers, "parallelism.default=1", "lookback.kafka.starting-offsets=committed");
        Admin admin = Admin.create(job.topics.kafka.clientProperties())) {
      ConfigResource topic =
          new ConfigResource(ConfigResource.Type.TOPIC, job.topics.kafka.commandsTopic());
      List<AlterConfigOp> compactAtOnce =
          Map.of("cleanup.policy", "compact", "segment.ms", "100", "min.cleanable.dirty.ratio", "0")
              .entrySet()
              .stream()
              .map(
                  e ->
                      new AlterConfigOp(
                          new ConfigEntry(e.getKey(), e.getValue()), AlterConfigOp.OpType.SET))
              .toList();
      admin.incrementalAlterConfigs(Map.of(topic, compactAtOnce)).all().get();
      job.topics.command(null, "[\"acme\",\"gone\"]", watch("gone", "\"threshold\":1"));
      job.topics.command(null, "[\"acme\",\"gone\"]", null);
      RecordMetadata replaced =
          job.topics.command(null, "[\"acme\",\"kept\"]", watch("kept", "\"threshold\":1")).get();
      try (KafkaConsumer<String, String> consumer =
          new KafkaConsumer<>(
              job.topics.kafka.clientProperties(),
              new StringDeserializer(),
              new StringDeserializer())) {
        TopicPartition partition = new TopicPartition(replaced.topic(), replaced.partition());
        consumer.assign(List.of(partition));
        await()
            .until(
                () -> {
                  job.topics
                      .command(null, "[\"acme\",\"kept\"]", watch("kept", "\"threshold\":2"))
                      .get();
                  consumer.seek(partition, replaced.offset());
                  return consumer.poll(TestTopics.PATIENCE).iterator().next().offset()
                      > replaced.offset();
                });
      }
      job.start();

      await()
          .untilAsserted(
              () ->
                  assertThat(
                          ((RuleList<String>)
                                  job.topics.ask(Command.rules("acme", 0, "list")).get(0))
                              .rules())
                      .containsExactly(
                          new RuleList.Entry("kept", Rule.of("beat").withThreshold(2), false)));
      await().until(() -> job.rest.timeHasPassed(replaced.timestamp()));
    }
  }

  @Test
  void aJobThatRetentionHasOvertakenReadsAllThatIsLeft(Servers servers) throws Exception {
    try (TestJob job =
            new TestJob(
                servers, "parallelism.default=1", "lookback.kafka.starting-offsets=latest");
        Admin admin = Admin.create(job.topics.kafka.clientProperties())) {
      job.topics.text(0, null, "acme", "before the start");
      job.start();
      // The watermark advances only once every partition has its starting offset.
      await().until(() -> job.rest.timeHasPassed(0));
      assertThat(job.topics.query("acme", "before").windowEnd()).isZero();
      job.suspend();

      job.topics.text(0, null, "acme", "expired");
      RecordMetadata left = job.topics.text(0, null, "acme", "left").get();
      admin
          .deleteRecords(
              Map.of(
                  new TopicPartition(left.topic(), 0), RecordsToDelete.beforeOffset(left.offset())))
          .all()
          .get();
      job.start();
      await().until(() -> job.topics.query("acme", "left").count() == 1);
    }
  }

  private void expect(String reason, Future<RecordMetadata> sent) throws Exception {
    RecordMetadata message = sent.get();
    expectedReasons.put(
        message.topic() + ":" + message.partition() + ":" + message.offset(), reason);
  }

  private static String watch(String id, String field) {
    return "{\"op\":\"watch\",\"key\":\"acme\",\"id\":\"%s\",\"pattern\":\"beat\",%s}"
        .formatted(id, field);
  }

  private static String query(String id) {
    return "{\"op\":\"query\",\"key\":\"acme\",\"id\":\"%s\",\"pattern\":\"text\"}".formatted(id);
  }
}
