package dev.lookback.jobs.config;

import static dev.lookback.jobs.input.Suggestions.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.json.YamlFile;
import dev.lookback.jobs.time.Durations;
import java.io.File;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.util.TimeUtils;

/**
 * Reads and checks settings. Keys that do not begin with {@code lookback.} belong to Flink and are
 * not checked, unless they look like a mistyped Lookback key. An option of map type, such as {@code
 * lookback.kafka.properties}, also accepts every key that extends its own.
 */
public final class ConfigLoader {
  private static final String PREFIX = "lookback";

  private final List<ConfigOption<?>> options;

  private final Consumer<String> warnings;

  /** Creates a loader that knows the given options and refuses other {@code lookback.*} keys. */
  public ConfigLoader(List<ConfigOption<?>> options, Consumer<String> warnings) {
    this.options = List.copyOf(options);
    this.warnings = warnings;
  }

  /**
   * Reads a file in the form of Flink's {@code config.yaml}, with flat or nested keys. In a
   * Lookback setting whose key ends in "file", a relative path is resolved against the folder of
   * the file being read.
   */
  public Configuration read(String name) {
    YamlFile file = YamlFile.read(name);
    Configuration config = new Configuration();
    for (JsonNode document : file.documents()) {
      if (!document.isObject()) {
        throw new BadInputException("expected settings, one \"key: value\" a line").at(name);
      }
      flatten(file, "", document, config);
    }
    for (ConfigOption<?> option : options) {
      if (option.key().matches(".*[.-]file")
          && config.get(option) instanceof String path
          && !new File(path).isAbsolute()) {
        config.setString(option.key(), new File(new File(name).getParent(), path).getPath());
      }
    }
    return config;
  }

  /**
   * Refuses a misspelt {@code lookback.*} key, and a value that is not of its option's type. A
   * duration that Flink cannot read, such as 1h30m, is rewritten so that it can.
   */
  public void check(Configuration config) {
    config.keySet().stream().sorted().forEach(key -> check(key, config, ""));
  }

  private void flatten(YamlFile file, String prefix, JsonNode object, Configuration into) {
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      String key = prefix + field.getKey();
      JsonNode value = field.getValue();
      if (value.isObject()) {
        flatten(file, key + ".", value, into);
      } else if (!value.isNull()) {
        try {
          if (into.containsKey(key)) {
            throw new BadInputException(quote(key) + " is given twice");
          }
          into.setString(key, value.isArray() ? flowList(value) : value.textValue());
          check(key, into, file.placeOf(value) + ": ");
        } catch (BadInputException e) {
          throw e.at(file.placeOf(value));
        }
      }
    }
  }

  /** Formats a list as {@code ['a', 'b']}, which Flink parses back into a list. */
  private static String flowList(JsonNode list) {
    return list.valueStream()
        .map(item -> "'" + item.asText().replace("'", "''") + "'")
        .collect(Collectors.joining(", ", "[", "]"));
  }

  private void respellDuration(String key, Configuration config, String place) {
    String typed = config.getString(key, "");
    Duration duration;
    try {
      duration = Durations.parse(typed);
    } catch (ArithmeticException tooLong) {
      return; // Flink's own parser takes longer durations, and has the last word.
    }
    if (duration != null) {
      Optional.ofNullable(Durations.missingUnit(typed))
          .ifPresent(sentence -> warnings.accept(place + "warning: " + key + ": " + sentence));
      config.setString(key, TimeUtils.formatWithHighestUnit(duration));
    }
  }

  private static boolean isDuration(ConfigOption<?> option) {
    try {
      return Configuration.fromMap(Map.of(option.key(), "1h")).get(option) instanceof Duration;
    } catch (IllegalArgumentException otherType) {
      return false;
    }
  }

  private void check(String key, Configuration config, String place) {
    for (ConfigOption<?> option : options) {
      if (key.equals(option.key())) {
        if (isDuration(option)) {
          respellDuration(key, config, place);
        }
        checkValue(option, config);
        return;
      }
      if (ConfigurationUtils.canBePrefixMap(option) && key.startsWith(option.key() + ".")) {
        return;
      }
    }
    List<String> keys = options.stream().map(ConfigOption::key).toList();
    if (keys.contains(PREFIX + "." + key) || isMeantForLookback(key)) {
      String meant = isMeantForLookback(key) ? key : PREFIX + "." + key;
      throw new BadInputException(
          "unknown setting " + quote(key) + Suggestions.didYouMean(meant, keys));
    }
  }

  /** Returns whether the key's first word is within two edits of "lookback". */
  private static boolean isMeantForLookback(String key) {
    String first = key.replaceFirst("(?s)\\..*", "").toLowerCase(Locale.ROOT);
    return new LevenshteinDistance(2).apply(first, PREFIX) >= 0;
  }

  /** Refuses a value that is not of the option's type. */
  public static void checkValue(ConfigOption<?> option, Configuration config) {
    try {
      config.get(option);
    } catch (IllegalArgumentException e) {
      boolean secret =
          ConfigurationUtils.canBePrefixMap(option)
              || GlobalConfiguration.isSensitive(option.key());
      if (secret) {
        throw new BadInputException("cannot read the value of " + option.key());
      }
      // For an enum, Flink's message names the Java class before the choices. Keep only the
      // choices.
      String cause = String.valueOf(ExceptionUtils.getRootCause(e).getMessage());
      throw new BadInputException(
          e.getMessage() + " " + cause.replaceFirst(".*(Expected one of: )\\[(.*)]$", "$1$2"));
    }
  }
}
