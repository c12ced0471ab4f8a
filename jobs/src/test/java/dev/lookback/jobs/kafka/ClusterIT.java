package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.kafka.TestTopics.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the packaged jar on the separate processes of {@code bin/local-cluster}. It needs the Maven
 * profile {@code cluster}.
 */
@Tag("cluster")
class ClusterIT {
  private static final String SECRET = "nobody-may-read-this";

  private final int kafkaPort = Broker.freePort();
  private final int webPort = Broker.freePort();
  private final Map<String, String> ports =
      Map.of(
          "LOOKBACK_KAFKA_PORT",
          "" + kafkaPort,
          "LOOKBACK_WEB_PORT",
          "" + webPort,
          "LOOKBACK_CONTROLLER_PORT",
          "" + Broker.freePort(),
          "LOOKBACK_RPC_PORT",
          "" + Broker.freePort());

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  @AfterEach
  void down() throws Exception {
    cluster("down");
  }

  @Test
  void theJarHoldsTheConnectorButNotFlink() throws IOException {
    try (JarFile jar = new JarFile("target/lookback-kafka-job.jar")) {
      assertThat(jar.stream().map(ZipEntry::getName))
          .contains(
              "org/apache/flink/connector/kafka/source/KafkaSource.class",
              "org/jose4j/jwt/JwtClaims.class")
          .noneMatch(name -> name.matches("org/apache/flink/(api|core|runtime)/.*|org/slf4j/.*"));
    }
  }

  @Test
  void nothingIsLostToAKilledProcessARestartedBrokerOrARescale() throws Exception {
    Path config =
        Files.writeString(
            folder.resolve("job.yaml"),
            """
            lookback.window: %d
            lookback.index.policy: eager
            execution.checkpointing.interval: 1s
            lookback.kafka.properties.sasl.jaas.config: Module required password="%s";
            lookback.kafka.properties.ssl.keystore.key: %<s
            """
                .formatted(CheckedWorkload.WINDOW, SECRET));
    try (ServerSocket usual = new ServerSocket(8080, 50, InetAddress.getLoopbackAddress())) {
      cluster("up", "--config", config.toString());
      assertThat(page().getPort()).isGreaterThan(usual.getLocalPort());
    }
    FlinkRest job = runningJob();
    try (TestTopics topics =
        new TestTopics(
            new Configuration().set(KafkaOptions.BOOTSTRAP_SERVERS, "127.0.0.1:" + kafkaPort))) {
      CheckedWorkload workload = new CheckedWorkload(topics);
      workload.send(6000);
      workload.awaitCheckpoint(job);
      assertThat(job.metric("rebuilds")).isZero();

      ProcessHandle busy = process(job.busiestTaskManager());
      workload.send(2000);
      assertThat(busy.destroyForcibly()).isTrue();
      workload.send(2000);
      await().until(() -> job.checkpoints("restored") > 0);
      workload.assertTreesAreBack(job);

      ProcessHandle broker = process("kafka");
      workload.send(2000);
      assertThat(broker.destroy()).isTrue();
      await().until(() -> broker.info().command().isEmpty());
      cluster("up");
      workload.send(2000);
      workload.awaitCheckpoint(job);

      workload.send(1000);
      String savepoint =
          cluster("flink", "stop", job.jobId()).replaceFirst("(?s).*Path: ", "").strip();
      workload.send(1000);
      cluster(
          "up",
          "--config",
          config.toString(),
          "--parallelism",
          "3",
          "-Dexecution.state-recovery.path=" + savepoint);
      FlinkRest resumed = runningJob();
      assertParallelismIsThree(resumed);
      workload.assertTreesAreBack(resumed);
      workload.send(1000);
      workload.awaitCheckpoint(resumed);

      ProcessHandle jobManager = process("jobmanager");
      workload.send(500);
      assertThat(jobManager.destroyForcibly()).isTrue();
      await().until(() -> jobManager.info().command().isEmpty());
      assertThat(cluster("up")).contains("Resuming from", resumed.jobId());
      assertParallelismIsThree(runningJob());
      workload.send(500);
      workload.verify();
      assertThat(page().resolve("/healthz").toURL().openStream()).isNotEmpty();

      assertThat(runningJob().get("/config").toString()).doesNotContain(SECRET);
    }
    try (Stream<Path> logs = Files.list(folder.resolve("logs"))) {
      assertThat(logs.filter(log -> log.toString().endsWith(".log")))
          .hasSize(6)
          .noneMatch(log -> read(log).contains(SECRET));
    }
  }

  /**
   * Two tasks always have one subtask: they order the commands for all keys, and sum the replies.
   */
  private static void assertParallelismIsThree(FlinkRest job) throws Exception {
    List<JsonNode> tasks = job.get("").get("vertices").findParents("parallelism");
    assertThat(tasks)
        .hasSizeGreaterThan(2)
        .filteredOn(task -> task.get("parallelism").asInt() != 3)
        .map(task -> task.get("parallelism").asInt() + " " + task.get("name").asText())
        .satisfiesExactlyInAnyOrder(
            task -> assertThat(task).startsWith("1 lookback-all-keys-order"),
            task -> assertThat(task).startsWith("1 lookback-all-keys-sum"));
  }

  private URI page() throws Exception {
    return URI.create(cluster("status").replaceFirst("(?s).*Lookback +(\\S+).*", "$1"));
  }

  private FlinkRest runningJob() throws IOException {
    return FlinkRest.ofRunningJob(URI.create("http://127.0.0.1:" + webPort));
  }

  private ProcessHandle process(String name) {
    return ProcessHandle.of(Long.parseLong(read(folder.resolve(name + ".pid")).strip()))
        .orElseThrow();
  }

  private static String read(Path file) {
    return contentOf(file.toFile(), UTF_8);
  }

  private String cluster(String... args) throws Exception {
    List<String> command = new ArrayList<>(List.of("../bin/local-cluster"));
    command.addAll(List.of(args));
    Path output = folder.resolve("output");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
    builder.environment().putAll(ports);
    builder.environment().put("LOOKBACK_CLUSTER_DIR", folder.toString());
    assertThat(builder.start().waitFor()).as(() -> command + "\n" + read(output)).isZero();
    return read(output);
  }
}
