package dev.lookback;

import java.util.List;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.util.TestStreamEnvironment;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * One Flink cluster, on loopback, for all tests of a JVM. While a class with this extension runs,
 * {@code getExecutionEnvironment} submits jobs to it.
 */
public final class SharedFlink implements BeforeAllCallback, AfterAllCallback {
  private static final class Cluster implements AutoCloseable {
    final MiniCluster flink;

    Cluster() throws Exception {
      Configuration config = new Configuration();
      for (String key :
          List.of("jobmanager.bind-host", "taskmanager.bind-host", "rest.bind-address")) {
        config.setString(key, "127.0.0.1");
      }
      config.setString("rest.bind-port", "0");
      config.setString("heartbeat.timeout", "5min");
      flink =
          new MiniCluster(
              new MiniClusterConfiguration.Builder()
                  .setConfiguration(config)
                  .setNumSlotsPerTaskManager(4)
                  .build());
      flink.start();
    }

    @Override
    public void close() throws Exception {
      flink.close();
    }
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    Cluster cluster =
        context
            .getRoot()
            .getStore(ExtensionContext.Namespace.GLOBAL)
            .getOrComputeIfAbsent(Cluster.class);
    TestStreamEnvironment.setAsContext(cluster.flink, 1);
  }

  @Override
  public void afterAll(ExtensionContext context) {
    TestStreamEnvironment.unsetAsContext();
  }
}
