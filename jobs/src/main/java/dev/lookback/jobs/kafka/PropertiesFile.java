package dev.lookback.jobs.kafka;

import static dev.lookback.jobs.input.Suggestions.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.input.TextInput;
import dev.lookback.match.warning.Characters;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file of Kafka client properties as Kafka's own tools do, and warns of lines that Kafka
 * would ignore or take differently than they look. A warning never quotes a value, which may be a
 * secret.
 */
final class PropertiesFile {
  private static final Pattern PLAUSIBLE_NAME = Pattern.compile("[\\w.-]{1,80}");

  /**
   * Matches a backslash that escapes no separator or other backslash, and does not end its line.
   */
  private static final Pattern LOST_BACKSLASH =
      Pattern.compile("(?<!\\\\)(?:\\\\\\\\)*+\\\\(?!u\\p{XDigit}{4}|n)[\\p{L}\\d]|[A-Za-z]:\\\\n");

  private final Set<String> known = new HashSet<>(ProducerConfig.configNames());
  private final Properties properties = new Properties();
  private final Consumer<String> warnings;

  private PropertiesFile(Consumer<String> warnings) {
    this.warnings = warnings;
    known.addAll(ConsumerConfig.configNames());
    known.addAll(AdminClientConfig.configNames());
  }

  /** Returns the properties, and gives each warning, with its file and line, to the consumer. */
  static Properties read(String name, Consumer<String> warnings) throws IOException {
    PropertiesFile file = new PropertiesFile(warnings);
    List<String> lines;
    try (InputStream in = TextInput.open(name, System.in, null)) {
      lines = new String(in.readAllBytes(), UTF_8).lines().toList();
    }
    for (int first = 0, last = 0; first < lines.size(); first = ++last) {
      boolean isComment = lines.get(first).matches("(?s)[ \\t\\f]*[#!].*");
      while (!isComment && last + 1 < lines.size() && continues(lines.get(last))) {
        last++;
      }
      file.add(String.join("\n", lines.subList(first, last + 1)), name + ":" + (first + 1));
    }
    return file.properties;
  }

  private static boolean continues(String line) {
    return (line.length() - StringUtils.stripEnd(line, "\\").length()) % 2 == 1;
  }

  private void add(String typed, String place) throws IOException {
    Properties one = new Properties();
    one.load(new StringReader(typed));
    for (String name : one.stringPropertyNames()) {
      String value = one.getProperty(name);
      Object earlier = properties.put(name, value);
      String sentence =
          !known.contains(name)
              ? aboutUnknown(name)
              : earlier != null && !earlier.equals(value)
                  ? name + " is given twice, and this line wins; delete one"
                  : aboutValue(name, value, typed);
      if (sentence != null) {
        warnings.accept(place + ": warning: " + sentence);
      }
    }
  }

  /** Plugins have properties of their own, so only a name that looks like a slip is reported. */
  private @Nullable String aboutUnknown(String name) {
    Optional<String> meant =
        Suggestions.nearest(name.replace('_', '.').replaceAll("[\"'“”]", ""), known);
    if (meant.isPresent()) {
      return "Kafka ignores this property, because it knows no such name; did you mean "
          + quote(meant.get())
          + "?";
    }
    return name.contains(".") && PLAUSIBLE_NAME.matcher(name).matches()
        ? null
        : "Kafka ignores this line; write name=value, and end a line with \\ if its value goes on";
  }

  private static @Nullable String aboutValue(String name, String value, String typed) {
    if (value.strip().matches("(?s)[\"'“‘].*[\"'”’]")) {
      return "the quotes are part of the value of " + name + "; leave them out";
    }
    if (value.contains(" #") || value.contains("\t#")) {
      return "what follows # is part of the value of "
          + name
          + "; put a comment on a line of its own";
    }
    if (LOST_BACKSLASH.matcher(typed).find()) {
      return "a backslash in the value of " + name + " is read as an escape; write it twice";
    }
    if (value.indexOf('\ufffd') >= 0) {
      return "the value of " + name + " is not valid UTF-8; save the file as UTF-8";
    }
    return Characters.invisible(value) == null
        ? null
        : "the value of "
            + name
            + " holds a no-break space or an invisible character; type it again";
  }
}
