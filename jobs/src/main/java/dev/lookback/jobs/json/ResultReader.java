package dev.lookback.jobs.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Hit;
import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.RuleList;
import dev.lookback.jobs.input.BadInputException;
import java.util.List;
import org.apache.flink.configuration.MemorySize;
import org.jspecify.annotations.Nullable;

/** Reads back what {@link JsonWriter#result} wrote. Fields that it does not know are ignored. */
public final class ResultReader {
  private static final MemorySize LIMIT = new MemorySize(Result.MAX_MESSAGE_BYTES);
  private static final ObjectParser PARSER = new ObjectParser(LIMIT, LIMIT);

  private ResultReader() {}

  /**
   * Reads one result.
   *
   * @throws BadInputException if the bytes are not a result
   */
  public static Result<String> read(byte[] bytes) {
    ObjectNode json = parse(bytes);
    String key = json.path("key").asText();
    String id = json.path("id").asText();
    boolean more = json.path("more").asBoolean();
    Long windowStartTs = number(json.path("windowStartTs"));
    List<Hit> hits = json.path("hits").valueStream().map(ResultReader::hit).toList();
    return switch (json.path("type").asText()) {
      case "answer" ->
          new Answer<>(
              key,
              id,
              json.path("windowStart").asLong(),
              json.path("windowEnd").asLong(),
              windowStartTs,
              json.path("count").asLong(),
              json.path("truncated").asBoolean(),
              more,
              hits,
              number(json.path("windowEndTs")),
              number(json.path("upTo")),
              BreakdownJson.read(json),
              warnings(json));
      case "alert" ->
          new Alert<>(
              key,
              id,
              json.path("alertId").asText(),
              json.path("ts").asLong(),
              json.path("firings").asLong(),
              json.path("lookback").asBoolean(),
              windowStartTs,
              JsonFields.ofJson(json).strings("labels"),
              hits,
              BreakdownJson.readGroup(json),
              json.path("description").textValue());
      case "ack" -> new Ack<>(key, id, warnings(json));
      case "rules" ->
          new RuleList<>(
              key, id, more, json.path("rules").valueStream().map(ResultReader::entry).toList());
      case "rejected" ->
          new Rejection<>(
              json.path("key").textValue(),
              json.path("id").textValue(),
              json.path("reason").asText(),
              new Origin(json.path("source").asText(), json.path("input").asText()));
      default -> throw JsonFields.wrong("type", "the type of a result", json.path("type"));
    };
  }

  static ObjectNode parse(byte[] bytes) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    PARSER.parse(bytes, json);
    return json;
  }

  static @Nullable Long number(JsonNode value) {
    return value.isNumber() ? value.asLong() : null;
  }

  static List<String> warnings(JsonNode json) {
    return json.path("warnings").valueStream().map(JsonNode::asText).toList();
  }

  private static Hit hit(JsonNode hit) {
    return new Hit(
        hit.path("offset").asLong(),
        hit.path("length").asInt(),
        hit.path("ts").asLong(),
        hit.path("recordNumber").asLong(),
        hit.path("record").asText(),
        records(hit.path("before")),
        records(hit.path("after")));
  }

  private static @Nullable List<String> records(JsonNode array) {
    return array.isArray() ? array.valueStream().map(JsonNode::asText).toList() : null;
  }

  static RuleList.Entry entry(JsonNode rule) {
    return new RuleList.Entry(
        rule.path("id").asText(),
        RequestJson.readRule(JsonFields.ofJson(rule)),
        rule.path("shared").asBoolean());
  }
}
