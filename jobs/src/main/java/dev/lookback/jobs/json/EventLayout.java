package dev.lookback.jobs.json;

import static dev.lookback.jobs.input.Suggestions.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.jobs.time.EpochScale;
import dev.lookback.jobs.time.JsonTimes;
import dev.lookback.jobs.time.Timestamps;
import java.io.Serializable;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Where a JSON record has its key, text and time, as a log shipper writes them.
 *
 * @param unit the unit of a time that is a number
 */
public record EventLayout(String keyPath, String textPath, String tsPath, EpochScale unit)
    implements Serializable {
  /** Begins the names of the settings for a layout. */
  public static final String SETTINGS = "lookback.kafka.text.";

  /** The layout of Lookback's own events. */
  public static final EventLayout STANDARD =
      new EventLayout("key", "text", "ts", EpochScale.MILLISECONDS);

  private static final int MAX_SEARCHED_DEPTH = 3;
  private static final Set<String> OWN_FIELDS = Set.of("key", "text", "id", "op");

  /**
   * Returns the value at a dotted path, or a missing node. Each dot may either lead into a nested
   * object or be part of a field's name.
   */
  public static JsonNode find(JsonNode node, String path) {
    JsonNode found = node.path(path);
    for (int dot = path.indexOf('.');
        dot >= 0 && found.isMissingNode();
        dot = path.indexOf('.', dot + 1)) {
      JsonNode child = node.path(path.substring(0, dot));
      if (child.isObject()) {
        found = find(child, path.substring(dot + 1));
      }
    }
    return found;
  }

  /** Returns whether a value counts as given. */
  public static boolean isPresent(JsonNode value) {
    return !value.isMissingNode() && !value.isNull();
  }

  /**
   * Returns the layout for one record of a file. Where the record lacks a path, the standard name
   * stands in, so that the settings of a deployed job do not spoil a file of standard events.
   */
  EventLayout orStandardFor(JsonNode record) {
    if (equals(STANDARD)) {
      return this;
    }
    String time = orElse(record, tsPath, STANDARD.tsPath);
    return new EventLayout(
        orElse(record, keyPath, STANDARD.keyPath),
        orElse(record, textPath, STANDARD.textPath),
        time,
        time.equals(tsPath) ? unit : STANDARD.unit);
  }

  /** Warns if a record that has nothing at {@link #tsPath} has a time in another field. */
  public void warnOfOtherTime(JsonNode record, Consumer<String> warnings) {
    String path = otherTime(record, "", true);
    path = path != null ? path : otherTime(record, "", false);
    if (path != null) {
      warnings.accept(
          "the record has no %s, and the time in %s is ignored; set %sts-path to %s"
              .formatted(quote(tsPath), quote(path), SETTINGS, quote(path)));
    }
  }

  /** Any number may look like a time, so a number counts only under a usual name. */
  private @Nullable String otherTime(JsonNode object, String prefix, boolean byName) {
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      String path = prefix + field.getKey();
      JsonNode value = field.getValue();
      if (OWN_FIELDS.contains(path) || path.equals(keyPath) || path.equals(textPath)) {
        continue;
      }
      if (value.isObject() && path.chars().filter(c -> c == '.').count() < MAX_SEARCHED_DEPTH) {
        String inner = otherTime(value, path + ".", byName);
        if (inner != null) {
          return inner;
        }
      } else if (byName
          ? JsonTimes.isUsualName(field.getKey())
          : value.isTextual() && value.asText().contains(":")) {
        if (Timestamps.isLikelyTime(value.asText())) {
          return path;
        }
      }
    }
    return null;
  }

  private static String orElse(JsonNode record, String path, String standard) {
    return !isPresent(find(record, path)) && record.hasNonNull(standard) ? standard : path;
  }
}
