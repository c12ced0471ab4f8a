package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Answer;
import dev.lookback.jobs.CliRun;
import dev.lookback.jobs.json.ReplyJson;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Commands for all keys, through the Kafka job and its clients. */
@ExtendWith(Servers.Resolver.class)
class AllKeysIT {
  @Test
  void theClientsSearchPreviewAndWatchEveryTenant(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers, "lookback.order=event-time")) {
      long minute = System.currentTimeMillis() / 60_000 * 60_000 - 120_000;
      job.topics.text(null, minute, "acme", "status=500 ip=a");
      job.topics.text(null, minute + 1, "acme", "status=503 ip=a");
      job.topics.text(null, minute + 2, "globex", "{\"status\":502,\"ip\":\"b\"}");
      job.topics.text(null, minute + 3, "*", "status=200 ip=c");
      job.start();

      assertThat(ask(job, "keys").lines())
          .map(line -> line.split("\t")[0])
          .containsExactly("*", "acme", "globex");
      CliRun found = ask(job, "query", "--all-keys", "--field", "status>=500", "--group-by", "ip");
      assertThat(found.lines()).containsExactly("acme:      2 ip=a", "globex:      1 ip=b");
      assertThat(found.err()).contains("3 hits in 2 of 3 keys");
      assertThat(ask(job, "query", "--key", "acme", "--histogram", "1min", "status").lines())
          .containsExactly(Instant.ofEpochMilli(minute) + "       2");
      assertThat(
              ask(job, "preview", "--key", "acme", "--threshold", "2", "--group-by", "ip", "status")
                  .lines())
          .containsExactly("1 alert from 2 hits", Instant.ofEpochMilli(minute + 1) + " ip=a");

      assertThat(
              ask(
                      job,
                      "watch",
                      "--all-keys",
                      "--id",
                      "5xx",
                      "--field",
                      "status>=500",
                      "--group-by",
                      "ip")
                  .out())
          .containsSubsequence(
              "for all keys", "for acme on ip=a 2 times", "for globex on ip=b once");
      assertThat(ask(job, "rules", "--all-keys").out()).contains("5xx", "groupBy");
      assertThat(ask(job, "query", "--all-keys", "-E", "(").err()).contains("regex");
      ask(job, "unwatch", "--all-keys", "--id", "5xx");
      assertThat(ask(job, "rules", "--key", "acme").out()).doesNotContain("5xx");
      // This also checks that every message of the results topic has its key.
      assertThat(job.topics.awaitCommitted(Alert.class, 2)).hasSize(2);
    }
  }

  @Test
  @Tag("slow")
  void aFailureInMidSweepRepeatsAndLosesNothing(Servers servers) throws Exception {
    int tenants = 3000;
    try (TestJob job =
        new TestJob(
            servers,
            "lookback.order=event-time",
            "lookback.slice-work=1",
            "execution.checkpointing.interval=100ms",
            "execution.checkpointing.min-pause=0ms")) {
      for (int i = 0; i < tenants; i++) {
        job.topics.text("tenant-" + i, "indicator");
      }
      ask(job.start(), "keys");
      for (int round = 1; round <= 3; round++) {
        long restores = job.rest.checkpoints("restored");
        TestJob.FAIL_AFTER.set(round * tenants / 2);
        job.topics.command(
            null,
            "[null]",
            "{\"op\":\"query\",\"allKeys\":true,\"id\":\"q"
                + round
                + "\",\"pattern\":\"indicator\"}");
        job.topics.command(
            null,
            "[null,\"r" + round + "\"]",
            "{\"op\":\"watch\",\"allKeys\":true,\"id\":\"r"
                + round
                + "\",\"pattern\":\"indicator\"}");
        job.topics.awaitCommitted(Alert.class, round * tenants);
        assertThat(job.rest.checkpoints("restored")).isGreaterThan(restores);
      }
      job.suspend();

      assertThat(job.topics.awaitCommitted(Answer.class, 3 * tenants))
          .map(each -> each.key() + each.id())
          .hasSize(3 * tenants)
          .doesNotHaveDuplicates();
      assertThat(job.topics.committed(Alert.class))
          .map(each -> each.key() + each.id())
          .hasSize(3 * tenants)
          .doesNotHaveDuplicates();
      List<String> expected = new ArrayList<>();
      for (int round = 1; round <= 3; round++) {
        expected.add(
            "{\"type\":\"summary\",\"id\":\"q%d\",\"keys\":%d,\"keysWithHits\":%<d,\"count\":%<d,\"rejected\":0}"
                .formatted(round, tenants));
        expected.add(
            "{\"type\":\"ack\",\"id\":\"r%d\",\"alerts\":%d,\"rejected\":0}"
                .formatted(round, tenants));
      }
      assertThat(job.topics.committedReplies())
          .filteredOn(reply -> !(reply instanceof AllKeysReply.Keys))
          .map(reply -> new String(ReplyJson.write(reply, false), UTF_8))
          .isEqualTo(expected);
    }
  }

  @Test
  @Tag("slow")
  void sharedRulesSurviveARescalingCompactionAndAFreshStart(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers)) {
      String commands = job.topics.kafka.commandsTopic();
      job.topics.configure(commands, "cleanup.policy", "compact");
      job.topics.configure(commands, "min.cleanable.dirty.ratio", "0.0");
      job.topics.configure(commands, "segment.ms", "100");
      job.start();
      ask(job, "watch", "--all-keys", "--id", "kept", "first");
      ask(job, "watch", "--all-keys", "--id", "kept", "second");
      ask(job, "watch", "--all-keys", "--id", "removed", "second");
      ask(job, "unwatch", "--all-keys", "--id", "removed");
      job.suspend();
      job.set("parallelism.default=3");
      String rules = ask(job.start(), "rules", "--all-keys").out();
      assertThat(rules).contains("kept", "second").hasLineCount(1);

      await()
          .until(
              () -> {
                // Only closed segments are compacted, and a new message closes the last one.
                job.topics
                    .command(null, "[null]", "{\"op\":\"keys\",\"allKeys\":true,\"id\":\"k\"}")
                    .get();
                return job.topics.committedValues(commands).stream()
                    .noneMatch(value -> value.matches(".*(first|removed).*"));
              });
      job.cancel();
      job.config.removeKey("execution.state-recovery.path");
      assertThat(ask(job.start(), "rules", "--all-keys").out()).isEqualTo(rules);
      job.topics.text("newcomer", "first, second");
      assertThat(job.topics.awaitCommitted(Alert.class, 1)).map(Alert::id).containsExactly("kept");
    }
  }

  private static CliRun ask(TestJob job, String... args) {
    return job.lookback(
        Stream.concat(Stream.of(args), Stream.of("--timeout", "3min")).toArray(String[]::new));
  }
}
