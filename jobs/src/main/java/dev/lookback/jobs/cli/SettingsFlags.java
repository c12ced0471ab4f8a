package dev.lookback.jobs.cli;

import dev.lookback.LookbackOptions;
import dev.lookback.jobs.config.ConfigLoader;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags {@code --config} and {@code -D}, which give settings. A dedicated flag such as {@code
 * --window} overrides {@code -D}, and {@code -D} overrides the file.
 */
public class SettingsFlags {
  @Option(names = "--config", paramLabel = "FILE", description = "A YAML file of settings.")
  private @Nullable String file;

  @Option(names = "-D", paramLabel = "KEY=VALUE", description = "Any Lookback or Flink setting.")
  private Map<String, String> properties = new LinkedHashMap<>();

  private final Map<String, String> flags = new LinkedHashMap<>();

  /** Records the value of a dedicated flag under the key of the setting that it stands for. */
  public final void set(String key, String value) {
    flags.put(key, value);
  }

  /** Returns the settings that were given, checked. */
  public final Configuration load(ConfigLoader loader) {
    Configuration config = file == null ? new Configuration() : loader.read(file);
    properties.forEach(config::setString);
    flags.forEach(config::setString);
    loader.check(config);
    return config;
  }

  /** Adds the flags of the commands that run the operator. */
  public static final class ForJob extends SettingsFlags {
    @Option(names = "--window", paramLabel = "SIZE", description = "Text kept per key (16mb).")
    void window(String size) {
      set(LookbackOptions.WINDOW.key(), size);
    }

    @Option(
        names = "--delay",
        paramLabel = "SIZE",
        description = "Further text that an answer may wait for (0).")
    void delay(String size) {
      set(LookbackOptions.DELAY.key(), size);
    }

    @Option(
        names = "--framing",
        paramLabel = "HOW",
        description = "lines (a newline follows each record) or raw.")
    void framing(String framing) {
      set(LookbackOptions.FRAMING.key(), framing);
    }

    @Option(names = "--state-backend", paramLabel = "TYPE", description = "rocksdb or hashmap.")
    void stateBackend(String type) {
      set(StateBackendOptions.STATE_BACKEND.key(), type);
    }

    @Option(names = "--parallelism", paramLabel = "N", description = "Number of subtasks (1).")
    void parallelism(String subtasks) {
      set(CoreOptions.DEFAULT_PARALLELISM.key(), subtasks);
    }
  }
}
