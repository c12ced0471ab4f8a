package dev.lookback.jobs.serve.job;

import dev.lookback.jobs.input.BadInputException;
import java.util.List;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.ReadableConfig;

/** The limits of {@code lookback serve}. */
public final class ServeOptions {
  public static final ConfigOption<MemorySize> MAX_TEXT =
      size("text", "16mb", "The longest body of text.");
  public static final ConfigOption<MemorySize> MAX_REPLY =
      size(
          "reply",
          "16mb",
          "The longest reply, and how far the reader of a stream may fall behind.");
  public static final ConfigOption<MemorySize> ALERT_MEMORY =
      size("alerts", "64mb", "How much of the latest alerts is kept for listing.");
  public static final ConfigOption<Integer> MAX_REQUESTS =
      count("requests", 256, "How many requests may be open at once.");
  public static final ConfigOption<Integer> MAX_STREAMS =
      count("streams", 256, "How many streams of alerts may be open at once.");

  private static final String PREFIX = "lookback.serve.limits.";

  private ServeOptions() {}

  /** Returns every option of this class. */
  public static List<ConfigOption<?>> all() {
    return List.of(MAX_TEXT, MAX_REPLY, ALERT_MEMORY, MAX_REQUESTS, MAX_STREAMS);
  }

  /**
   * Throws a {@link BadInputException} for a limit that no request could meet, or no array hold.
   */
  public static void check(ReadableConfig config) {
    for (ConfigOption<?> option : all()) {
      Object value = config.get(option);
      boolean isSize = value instanceof MemorySize;
      long amount = value instanceof MemorySize size ? size.getBytes() : (Integer) value;
      if (amount < 1 || amount > (isSize ? 1 << 30 : 10_000)) {
        throw new BadInputException(
            option.key() + " must be from 1 to " + (isSize ? "1gb" : "10000"));
      }
    }
  }

  private static ConfigOption<MemorySize> size(String name, String value, String description) {
    return ConfigOptions.key(PREFIX + name)
        .memoryType()
        .defaultValue(MemorySize.parse(value))
        .withDescription(description);
  }

  private static ConfigOption<Integer> count(String name, int value, String description) {
    return ConfigOptions.key(PREFIX + name)
        .intType()
        .defaultValue(value)
        .withDescription(description);
  }
}
