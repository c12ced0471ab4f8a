package dev.lookback.jobs.kafka;

import dev.lookback.jobs.cli.SettingsFlags;
import dev.lookback.jobs.config.ConfigLoader;
import org.apache.flink.configuration.Configuration;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that {@code lookback run} and a submission to a cluster have in common. */
final class JobFlags {
  @Mixin private final BrokerFlag broker = new BrokerFlag();
  @Mixin private final SettingsFlags.ForJob settings = new SettingsFlags.ForJob();

  @Option(names = "--create-topics", description = "Create the topics that do not exist.")
  boolean createTopics;

  Configuration load(ConfigLoader loader) {
    return broker.applyTo(settings.load(loader));
  }
}
