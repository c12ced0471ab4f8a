package dev.lookback.jobs.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.event.Breakdown;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the groups, histogram and previewed alerts of an answer, and the group of an
 * alert.
 */
final class BreakdownJson {
  /** An object whose nulls are written, because they stand for missing fields. */
  @SuppressWarnings("unchecked") // ObjectNode's deepCopy.
  static final class GroupNode extends ObjectNode {
    private static final long serialVersionUID = 1L;

    private GroupNode() {
      super(JsonNodeFactory.instance);
    }
  }

  private BreakdownJson() {}

  static void write(Breakdown breakdown, ObjectNode json) {
    json.put("groupCount", breakdown.groupCount());
    putAll(
        "groups",
        breakdown.groups(),
        json,
        (each, item) -> putGroup(each.group(), item).put("count", each.count()));
    putAll(
        "histogram",
        breakdown.histogram(),
        json,
        (each, item) -> item.put("ts", each.timestamp()).put("count", each.count()));
    json.put("alertCount", breakdown.alertCount());
    putAll(
        "alerts",
        breakdown.alerts(),
        json,
        (each, item) ->
            putGroup(
                each.group(), item.put("ts", each.timestamp()).put("firings", each.firings())));
  }

  static Breakdown read(JsonNode json) {
    return new Breakdown(
        ResultReader.number(json.path("groupCount")),
        readAll(
            json.path("groups"),
            item -> new Breakdown.GroupCount(readGroup(item), item.path("count").asLong())),
        readAll(
            json.path("histogram"),
            item -> new Breakdown.Bucket(item.path("ts").asLong(), item.path("count").asLong())),
        ResultReader.number(json.path("alertCount")),
        readAll(
            json.path("alerts"),
            item ->
                new Breakdown.PreviewedAlert(
                    item.path("ts").asLong(), item.path("firings").asLong(), readGroup(item))));
  }

  /** Adds the field {@code group}, unless the group has no values. */
  static ObjectNode putGroup(Map<String, @Nullable String> group, ObjectNode json) {
    if (!group.isEmpty()) {
      GroupNode values = new GroupNode();
      group.keySet().forEach(name -> values.put(name, group.get(name)));
      json.set("group", values);
    }
    return json;
  }

  static Map<String, @Nullable String> readGroup(JsonNode json) {
    Map<String, @Nullable String> group = new LinkedHashMap<>();
    json.path("group")
        .properties()
        .forEach(field -> group.put(field.getKey(), field.getValue().textValue()));
    return group;
  }

  private static <T> void putAll(
      String field, @Nullable List<T> items, ObjectNode json, BiConsumer<T, ObjectNode> write) {
    if (items != null) {
      ArrayNode array = json.putArray(field);
      items.forEach(item -> write.accept(item, array.addObject()));
    }
  }

  private static <T> @Nullable List<T> readAll(JsonNode array, Function<JsonNode, T> read) {
    return array.isArray() ? array.valueStream().map(read).toList() : null;
  }
}
