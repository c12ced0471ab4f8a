package dev.lookback.jobs.kafka;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.util.FileUtils;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.support.TypeBasedParameterResolver;

/** The broker and the Flink cluster that all tests of a run share. */
public final class Servers implements AutoCloseable {
  final Path folder = Files.createTempDirectory("lookback-it");
  public final Broker broker = new Broker(folder, Map.of());
  final MiniCluster flink;

  /** Gives a test the servers as a parameter. */
  public static final class Resolver extends TypeBasedParameterResolver<Servers> {
    @Override
    public Servers resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return context
          .getRoot()
          .getStore(ExtensionContext.Namespace.GLOBAL)
          .getOrComputeIfAbsent(Servers.class);
    }
  }

  Servers() throws Exception {
    Configuration config = new Configuration();
    for (String key :
        new String[] {
          "jobmanager.rpc.address",
          "jobmanager.bind-host",
          "rest.address",
          "rest.bind-address",
          "taskmanager.host",
          "taskmanager.bind-host"
        }) {
      config.setString(key, "127.0.0.1");
    }
    config.setString("rest.bind-port", "0");
    config.setString("metrics.fetcher.update-interval", "100ms");
    config.setString("heartbeat.timeout", "5min");
    config.setString("web.refresh-interval", "100ms");
    flink =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(config)
                .setNumSlotsPerTaskManager(5)
                .build());
    flink.start();
  }

  @Override
  public void close() throws Exception {
    flink.close();
    broker.close();
    FileUtils.deleteDirectory(folder.toFile());
  }
}
