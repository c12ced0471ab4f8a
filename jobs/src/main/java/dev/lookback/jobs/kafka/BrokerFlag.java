package dev.lookback.jobs.kafka;

import org.apache.flink.configuration.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --bootstrap-server} flag. It overrides the brokers that the settings name. */
public final class BrokerFlag {
  @Option(
      names = "--bootstrap-server",
      paramLabel = "HOST:PORT",
      description = "The Kafka broker to contact (127.0.0.1:9092).")
  private @Nullable String servers;

  /** Sets the brokers in {@code config} if the flag was given, and returns it. */
  public Configuration applyTo(Configuration config) {
    return servers == null ? config : config.set(KafkaOptions.BOOTSTRAP_SERVERS, servers);
  }
}
