package dev.lookback.jobs.cli;

import dev.lookback.jobs.config.ConfigLoader;
import java.time.Duration;
import java.util.List;
import org.apache.flink.configuration.BlobServerOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.HeartbeatManagerOptions;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;

/** The configuration of a Flink that runs inside this process. */
public final class EmbeddedFlink {
  private static final String LOOPBACK = "127.0.0.1";
  private static final int MAX_PARALLELISM = 128;

  private EmbeddedFlink() {}

  /**
   * Returns the user's settings with defaults added. The addresses are always overridden, so that
   * Flink listens on loopback only.
   *
   * @param scratch where Flink keeps its temporary files, unless the user named a place
   */
  public static Configuration configure(Configuration given, ScratchFolder scratch) {
    Configuration config = new Configuration();
    config.set(StateBackendOptions.STATE_BACKEND, "rocksdb");
    config.set(CoreOptions.DEFAULT_PARALLELISM, 1);
    config.set(PipelineOptions.GENERIC_TYPES, false);
    config.set(CoreOptions.TMP_DIRS, scratch.path().toString());
    config.set(WebOptions.TMP_DIR, scratch.path().toString());
    config.set(RestOptions.BIND_PORT, "0");
    // Heartbeats detect nothing useful within one process, and a short timeout would fail the job
    // after the process has been suspended.
    config.set(HeartbeatManagerOptions.HEARTBEAT_TIMEOUT, Duration.ofDays(30));
    config.addAll(given);
    List.of(
            JobManagerOptions.ADDRESS,
            JobManagerOptions.BIND_HOST,
            RestOptions.ADDRESS,
            RestOptions.BIND_ADDRESS,
            TaskManagerOptions.HOST,
            TaskManagerOptions.BIND_HOST)
        .forEach(option -> config.set(option, LOOPBACK));
    // Keep large job descriptions out of the blob server. Flink would fetch them by the machine's
    // host name, and nothing listens on that address.
    config.set(BlobServerOptions.OFFLOAD_MINSIZE, Integer.MAX_VALUE);
    check(config);
    return config;
  }

  private static void check(Configuration config) {
    ConfigLoader.checkValue(CoreOptions.DEFAULT_PARALLELISM, config);
    int parallelism = config.get(CoreOptions.DEFAULT_PARALLELISM);
    if (parallelism < 1 || parallelism > MAX_PARALLELISM) {
      throw new IllegalConfigurationException(
          "parallelism.default must be from 1 to %s in one process, not %s",
          MAX_PARALLELISM, parallelism);
    }
    String backend = config.get(StateBackendOptions.STATE_BACKEND);
    if (!backend.equalsIgnoreCase("rocksdb") && !backend.equalsIgnoreCase("hashmap")) {
      throw new IllegalConfigurationException(
          "state.backend.type must be rocksdb or hashmap, not \"%s\"", backend);
    }
  }
}
