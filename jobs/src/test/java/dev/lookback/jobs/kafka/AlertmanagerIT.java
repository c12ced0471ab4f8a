package dev.lookback.jobs.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.event.Alert;
import dev.lookback.event.Rejection;
import dev.lookback.jobs.Main;
import dev.lookback.jobs.alerts.TestWebhook;
import dev.lookback.jobs.serve.TestServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills a real Alertmanager and the process that sends to it, in turn. An alert has arrived when
 * Alertmanager has passed it on to a receiver of its own.
 */
@Tag("alertmanager")
@ExtendWith(Servers.Resolver.class)
class AlertmanagerIT {
  private static final int BATCH = 40;

  @TempDir Path folder;
  private final String address = "127.0.0.1:" + Broker.freePort();
  private final List<Process> processes = new ArrayList<>();
  private final List<String> expected = new ArrayList<>();

  @AfterEach
  void killAll() throws InterruptedException {
    for (Process process : processes) {
      kill(process);
    }
  }

  @Test
  void everyAlertArrivesWhoeverIsKilled(Servers servers) throws Exception {
    try (TestJob job = new TestJob(servers);
        TestWebhook pager = new TestWebhook()) {
      raise(job, "old", System.currentTimeMillis() - Duration.ofHours(3).toMillis());
      job.start();
      TestTopics.await().until(() -> job.topics.query("acme", "old-" + (BATCH - 1)).count() > 0);
      job.lookback(
          "watch",
          "--key",
          "acme",
          "--id",
          "r",
          "--group-by",
          "http.host",
          "--label",
          "severity=page",
          "--timeout",
          "1min",
          "denied");

      // The receiver takes the look-back alerts, and dies before it has told anybody.
      pager.status = body -> 503;
      Process receiver = alertmanager(pager);
      Process sender = sender(job);
      TestTopics.await().ignoreExceptions().until(() -> held().size() == BATCH);
      kill(receiver);
      raise(job, "receiver-dead", null);
      TestTopics.await()
          .until(() -> Files.readString(folder.resolve("sender.log")).contains("cannot connect"));
      pager.status = body -> 200;
      receiver = alertmanager(pager);
      awaitAll(pager);

      // The sender dies with alerts in hand.
      kill(receiver);
      raise(job, "both-dead", null);
      job.topics.awaitCommitted(Alert.class, expected.size());
      Thread.sleep(2000);
      kill(sender);
      alertmanager(pager);
      raise(job, "sender-dead", null);
      sender(job);
      awaitAll(pager);

      JsonNode lookedBack =
          pager.taken.stream()
              .flatMap(body -> body.get("alerts").valueStream())
              .filter(alert -> alert.at("/labels/http_host").asText().equals("old-0"))
              .findFirst()
              .orElseThrow();
      assertThat(lookedBack.get("labels").toString())
          .contains(
              "\"alertname\":\"r\"",
              "\"key\":\"acme\"",
              "\"lookback\":\"true\"",
              "\"severity\":\"page\"");
      assertThat(lookedBack.at("/annotations/lines").asText())
          .isEqualTo("denied <b> http.host=old-0");
      assertThat(lookedBack.get("status").asText()).isEqualTo("firing");
      assertThat(job.topics.committed(Rejection.class)).isEmpty();
    }
  }

  private void raise(TestJob job, String phase, Long time) {
    for (String host : IntStream.range(0, BATCH).mapToObj(i -> phase + "-" + i).toList()) {
      job.topics.text(null, time, "acme", "denied <b> http.host=" + host);
      expected.add(host);
    }
  }

  private void awaitAll(TestWebhook pager) {
    TestTopics.await()
        .untilAsserted(() -> assertThat(pager.values("http_host")).hasSameElementsAs(expected));
  }

  private JsonNode held() throws IOException {
    try (InputStream in = URI.create("http://" + address + "/api/v2/alerts").toURL().openStream()) {
      return TestServer.JSON.readTree(in);
    }
  }

  private Process alertmanager(TestWebhook pager) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("alertmanager.yml"),
            """
        route: {receiver: pager, group_by: [key], group_wait: 100ms, group_interval: 1s}
        receivers: [{name: pager, webhook_configs: [{url: '%s'}]}]
        """
                .formatted(pager.url()));
    return start(
        "alertmanager",
        Stream.of(
            System.getProperty("lookback.test.alertmanager", "prometheus-alertmanager"),
            "--config.file=" + config,
            "--storage.path=" + folder.resolve("data"),
            "--web.listen-address=" + address,
            "--cluster.listen-address="));
  }

  private Process sender(TestJob job) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    return start(
        "sender",
        Stream.of(
            job.withSettings(
                java,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "alerts",
                "--alertmanager",
                "http://" + address)));
  }

  private Process start(String name, Stream<?> command) throws IOException {
    Process process =
        new ProcessBuilder(command.map(String::valueOf).toList())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(name + ".log").toFile())
            .start();
    processes.add(process);
    return process;
  }

  private static void kill(Process process) throws InterruptedException {
    process.destroyForcibly().waitFor();
  }
}
