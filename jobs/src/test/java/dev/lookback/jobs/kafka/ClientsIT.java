package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Ack;
import dev.lookback.event.Command;
import dev.lookback.jobs.Main;
import dev.lookback.jobs.cli.Console;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.configuration.Configuration;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(Servers.Resolver.class)
class ClientsIT {
  private record Outcome(int status, String out, String err) {}

  private final List<String> connection = new ArrayList<>();

  @Test
  void theEmbeddedJobServesAllFourClientsOverSasl(Servers servers, @TempDir Path folder)
      throws Exception {
    connectWithSasl(servers, folder, Broker.PASSWORD);
    try (TestTopics topics =
        new TestTopics(
            new Configuration().set(KafkaOptions.BOOTSTRAP_SERVERS, servers.broker.address))) {
      topics.text("acme", "Failed password for root");
      topics.text("acme", "Accepted \033[31mkey");
      topics.text("acme", "failed PASSWORD for admin, password expired");
      for (int i = 0; i < 2000; i++) {
        topics.text("globex", "needle " + "hay ".repeat(200));
      }
      Path checkpoints = Files.createDirectory(folder.resolve("checkpoints"));
      connection.addAll(
          List.of("-Dlookback.max-out-of-orderness=500ms", "-Dlookback.quiet-after=500ms"));
      FutureTask<Outcome> job =
          new FutureTask<>(
              () ->
                  lookback(
                      "run",
                      "-Dexecution.checkpointing.dir=" + checkpoints,
                      "-Dexecution.checkpointing.interval=1s"));
      Thread thread = new Thread(job);
      thread.start();
      try {
        // The job skips a query that is older than itself.
        await()
            .until(
                () -> lookback("query", "--key", "acme", "--timeout", "2s", "expired").status == 0);
        connection.addAll(List.of("--timeout", "3min"));
        await()
            .until(
                () ->
                    lookback("query", "--key", "acme", "root").err.contains("read all text up to"));
        queries();
        rules();
        await().ignoreExceptions().until(() -> holdsACheckpoint(checkpoints));
      } finally {
        thread.interrupt();
      }
      assertThat(job.get().err).contains("is running").doesNotContain(Broker.PASSWORD);
      String kept = StringUtils.substringAfter(job.get().err, "execution.state-recovery.path=");
      assertThat(kept).startsWith("file:" + checkpoints);
      assertThat(Path.of(URI.create(kept.strip())).resolve("_metadata")).isNotEmptyFile();
      assertThat(job.get().err).doesNotContain("starts afresh");

      // Kafka refuses this timeout, which ends the second run.
      connection.removeAll(List.of("--timeout", "3min"));
      assertThat(
              lookback(
                      "run",
                      "-Dexecution.checkpointing.dir=" + checkpoints,
                      "-Dlookback.kafka.properties.transaction.timeout.ms=3600000")
                  .err)
          .contains("starts afresh", "add -D execution.state-recovery.path=" + kept.strip());
    }
  }

  @Test
  void aSecondTenantOrRuleAndAnUnknownUnitAreRefused() {
    connection.addAll(
        List.of("--bootstrap-server", "127.0.0.1:" + Broker.freePort(), "--timeout", "300ms"));
    assertFails(lookback("query", "--key", "acme", "--key", "globex", "x"), "--key takes one name");
    assertFails(
        lookback("unwatch", "--key", "acme", "--id", "a", "--id", "b"), "--id takes one name");
    assertFails(
        lookback("query", "--key", "acme", "--since", "5fortnights", "x"), "is not a duration");
  }

  @Test
  void theCommandTopicKeepsItsRulesOrTheJobWarns(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers)) {
      KafkaSettings kafka = job.topics.kafka;
      ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, kafka.commandsTopic());
      assertThat(job.topics.admin.describeConfigs(List.of(topic)).all().get().get(topic).entries())
          .filteredOn(entry -> entry.source() == ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG)
          .extracting(entry -> entry.name() + "=" + entry.value())
          .containsExactlyInAnyOrder(
              "retention.ms=-1", "retention.bytes=-1", "cleanup.policy=delete");
      assertThat(Topics.riskToRules(kafka)).isEmpty();
      job.topics.configure(kafka.commandsTopic(), "retention.bytes", "1000000");
      assertThat(Topics.riskToRules(kafka).orElseThrow())
          .contains("may delete rules", "retention.bytes is 1000000");
    }
  }

  private static boolean holdsACheckpoint(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.anyMatch(file -> file.endsWith("_metadata"));
    }
  }

  private void queries() {
    Outcome found = lookback("query", "--key", "acme", "-C", "1", "--since", "5min", "root");
    assertThat(found.out)
        .isEqualTo("acme:1:Failed password for root\nacme-2-Accepted \\x1b[31mkey\n");
    assertThat(found.err)
        .matches("lookback: the job is [\\d.]+ s behind: it has read all text up to \\S+\n");
    assertThat(found.status).isZero();
    assertThat(lookback("query", "--key", "acme", "--until", "1h", "root"))
        .isEqualTo(new Outcome(1, "", ""));

    assertThat(lookback("query", "--key", "acme", "-i", "-c", "password").out).isEqualTo("2\n");
    assertThat(lookback("query", "--key", "acme", "-i", "--count-matches", "password").out)
        .isEqualTo("3\n");
    assertThat(lookback("query", "--key", "acme", "--until", "2020-01-01", "root"))
        .isEqualTo(new Outcome(1, "", ""));
    assertThat(lookback("query", "--key", "acme", "--json", "root").out)
        .startsWith("{\"type\":\"answer\",\"key\":\"acme\"")
        .hasLineCount(1);
    assertThat(lookback("query", "--key", "nobody", "root").err)
        .contains("no text for the key nobody");
    assertFails(lookback("query", "--key", "acme", "-E", "("), "rejected");

    await()
        .until(
            () ->
                lookback("query", "--key", "globex", "--count-matches", "needle")
                    .out
                    .equals("2000\n"));
    assertThat(lookback("query", "--key", "globex", "needle").err)
        .contains("the newest 100 of 2000 hits");
    assertThat(lookback("query", "--key", "globex", "--limit", "all", "needle").out)
        .hasLineCount(2000);
    assertThat(lookback("query", "--key", "globex", "--limit", "all", "--json", "needle").out)
        .contains("\"more\":true");
  }

  private void rules() {
    assertThat(
            lookback(
                    "watch",
                    "--key",
                    "acme",
                    "--id",
                    "logins",
                    "-i",
                    "--threshold",
                    "2",
                    "--within",
                    "1h",
                    "failed password")
                .out)
        .contains("Watching logins for acme.", "it fired once", "acme:1:Failed", "acme:3:failed");
    assertThat(lookback("rules", "--key", "acme").out)
        .startsWith("logins {")
        .contains("\"threshold\":2");
    assertFails(
        lookback("watch", "--key", "acme", "--id", "bad", "--threshold", "0", "x"), "threshold");
    assertThat(lookback("unwatch", "--key", "acme", "--id", "logins", "--json").out)
        .isEqualTo("{\"type\":\"ack\",\"key\":\"acme\",\"id\":\"logins\"}\n");
    assertThat(lookback("rules", "--key", "acme").out).isEmpty();
    assertThat(lookback("watch", "--key", "*", "--id", "all", "x").err)
        .contains("no text for the key *", "* is no wildcard");
    assertThat(lookback("watch", "--key", "acme", "--id", "quiet", "zzz").err).isEmpty();
  }

  @Test
  void noJobIsNamed(Servers servers) throws Exception {
    try (TestJob unstarted = new TestJob(servers)) {
      unstarted.config.toMap().forEach((key, value) -> connection.add("-D" + key + "=" + value));
      // On a busy machine so short a wait may end before the broker has answered.
      await()
          .untilAsserted(
              () ->
                  assertFails(
                      lookback("rules", "--key", "acme", "--timeout", "1s"), "is the job running"));
    }
  }

  @Test
  void noTopicIsNamed(Servers servers) {
    connection.addAll(List.of("--bootstrap-server", servers.broker.address));
    connection.addAll(
        List.of(
            "-Dlookback.kafka.topics.commands=nowhere", "-Dlookback.kafka.topics.text=neither"));
    assertFails(
        lookback("query", "--key", "acme", "--timeout", "3min", "x"), "has no topic nowhere");
    assertFails(lookback("run"), "has no topic neither");
  }

  @Test
  void noBrokerIsNamed() {
    String address = "127.0.0.1:" + Broker.freePort();
    connection.addAll(List.of("--bootstrap-server", address));
    assertFails(
        lookback("query", "--key", "acme", "--timeout", "300ms", "x"),
        "no Kafka broker answers at " + address);
  }

  @Test
  void aBadRuleIsRefusedBeforeKafkaIsAsked() {
    connection.addAll(List.of("--bootstrap-server", "127.0.0.1:" + Broker.freePort()));
    assertFails(lookback("watch", "--key", "acme", "--id", "good", "-E", "("), "regex");
  }

  @Test
  void aMalformedLoginIsNamedButNotShown() {
    connection.addAll(
        List.of(
            "--bootstrap-server",
            "127.0.0.1:" + Broker.freePort(),
            "-Dlookback.kafka.properties.security.protocol=SASL_PLAINTEXT",
            "-Dlookback.kafka.properties.sasl.mechanism=PLAIN",
            "-Dlookback.kafka.properties.sasl.jaas.config=" + Broker.jaas("password=my hunter2")));
    for (Outcome outcome : List.of(lookback("rules", "--key", "acme"), lookback("run"))) {
      assertFails(outcome, "sasl.jaas.config");
      assertThat(outcome.err).doesNotContain("hunter2");
    }
  }

  @Test
  void aClientSkipsResultsThatItCannotRead(Servers servers) throws Exception {
    try (TestJob unstarted = new TestJob(servers);
        KafkaProducer<String, String> producer =
            TestTopics.newProducer(unstarted.topics.kafka.clientProperties())) {
      KafkaSettings kafka = unstarted.topics.kafka;
      assertThat(producer.partitionsFor(kafka.commandsTopic())).hasSize(1);
      for (String type : List.of("novel", "ack")) {
        String json = "{\"type\":\"%s\",\"key\":\"acme\",\"id\":\"r\"}".formatted(type);
        producer.send(new ProducerRecord<>(kafka.resultsTopic(), "acme", json)).get();
      }
      assertThat(unstarted.topics.ask(Command.unwatch("acme", 0, "r")))
          .containsExactly(new Ack<>("acme", "r"));
    }
  }

  @Test
  void aWrongPasswordIsNamedButNotShown(Servers servers, @TempDir Path folder) throws Exception {
    connectWithSasl(servers, folder, "battery-staple");
    Outcome outcome = lookback("rules", "--key", "acme", "--timeout", "3min");
    assertFails(outcome, "Authentication failed");
    assertThat(outcome.err).doesNotContain("battery-staple");
  }

  private void connectWithSasl(Servers servers, Path folder, String password) throws Exception {
    Path vault = Files.writeString(folder.resolve("vault"), "password=" + password);
    Path secrets =
        Files.writeString(
            folder.resolve("kafka.properties"),
            "sasl.jaas.config="
                + Broker.jaas("username=\"lookback\" password=\"${file:" + vault + ":password}\""));
    Path config =
        Files.writeString(
            folder.resolve("job.yaml"),
            """
            lookback.kafka.properties-file: %s
            lookback.kafka.properties:
              security.protocol: SASL_PLAINTEXT
              sasl.mechanism: PLAIN
              config.providers: file
              config.providers.file.class: org.apache.kafka.common.config.provider.FileConfigProvider
            """
                .formatted(secrets));
    connection.addAll(
        List.of("--config", config.toString(), "--bootstrap-server", servers.broker.saslAddress));
  }

  private static void assertFails(Outcome outcome, String cause) {
    assertThat(outcome.err).contains(cause).hasLineCount(1);
    assertThat(outcome.status).isEqualTo(2);
  }

  private Outcome lookback(String... args) {
    List<String> all = new ArrayList<>(List.of(args));
    all.addAll(connection);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(
            new Console(InputStream.nullInputStream(), out, err, false, false),
            all.toArray(String[]::new));
    return new Outcome(status, out.toString(UTF_8), err.toString(UTF_8));
  }
}
