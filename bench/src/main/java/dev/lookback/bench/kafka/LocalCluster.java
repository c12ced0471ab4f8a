package dev.lookback.bench.kafka;

import dev.lookback.jobs.kafka.KafkaSettings;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import org.apache.flink.configuration.Configuration;

/**
 * Starts and stops {@code bin/local-cluster} with Kafka on its default port, and a separate data
 * folder.
 */
final class LocalCluster implements AutoCloseable {
  static final URI SERVER = URI.create("http://127.0.0.1:8080");

  private final Path root = Path.of(System.getProperty("lookback.root"));

  /** Starts the cluster. It fails if another one holds the ports. */
  KafkaSettings up() throws IOException, InterruptedException {
    run("up");
    return new KafkaSettings(new Configuration());
  }

  @Override
  public void close() throws IOException {
    try {
      run("down");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run(String command) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(root.resolve("bin/local-cluster").toString(), command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().remove("LOOKBACK_KAFKA_PORT");
    builder.environment().put("LOOKBACK_PORT", Integer.toString(SERVER.getPort()));
    builder
        .environment()
        .put("LOOKBACK_CLUSTER_DIR", root.resolve("bench/target/cluster").toString());
    if (builder.start().waitFor() != 0) {
      throw new IOException("bin/local-cluster " + command + " failed");
    }
  }
}
