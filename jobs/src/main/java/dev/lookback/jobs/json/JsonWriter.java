package dev.lookback.jobs.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Writes results and commands as one line of JSON in UTF-8, without the newline. */
public final class JsonWriter {
  private static final JsonFactory FACTORY = new JsonFactory();
  private static final int ABRIDGED_ITEMS = 20;
  private static final int ABRIDGED_FILTER_BYTES = 16 << 10;

  private JsonWriter() {}

  /**
   * Writes a result. If a list of rules is too large for one message, the patterns of its rules are
   * cut short and the rules are marked {@code abridged}.
   */
  public static byte[] result(Result<String> result) {
    return fitting(tree(result));
  }

  /**
   * Writes a result as {@link #result} does, but an answer also says how far the job has read. Its
   * {@code upTo} is 0 while the job has no time yet.
   */
  public static byte[] liveResult(Result<String> result) {
    return fitting(liveTree(result));
  }

  static ObjectNode liveTree(Result<String> result) {
    ObjectNode json = tree(result);
    if (result instanceof Answer<String> answer) {
      JsonNode hits = json.remove("hits");
      json.put("upTo", Objects.requireNonNullElse(answer.upTo(), 0L)).set("hits", hits);
    }
    return json;
  }

  /** Writes an alert with one more field, {@code text}. */
  public static byte[] alertWithText(Alert<String> alert, String text) {
    return bytes(tree(alert).put("text", text));
  }

  /** Writes an alert whose hits also have {@code line}, the line at which their record begins. */
  public static byte[] alertWithLines(Alert<String> alert, LongUnaryOperator lineOfRecord) {
    ObjectNode json = tree(alert);
    json.get("hits")
        .forEach(
            hit ->
                ((ObjectNode) hit)
                    .put("line", lineOfRecord.applyAsLong(hit.get("recordNumber").asLong())));
    return bytes(json);
  }

  /** Serializes a result or a reply, and abridges a list of rules that is too long. */
  static byte[] fitting(ObjectNode json) {
    byte[] bytes = bytes(json);
    if (bytes.length > Result.MAX_MESSAGE_BYTES && json.has("rules")) {
      json.get("rules").forEach(rule -> abridge((ObjectNode) rule));
      return bytes(json);
    }
    return bytes;
  }

  /** Writes a command without {@code ts}, so that the job uses the Kafka message's timestamp. */
  public static byte[] commandWithoutTimestamp(Command<String> command) {
    return bytes(tree(command.id(), command.request()).put("key", command.key()));
  }

  /** Writes a command for all keys without {@code ts}. */
  public static byte[] commandWithoutTimestamp(AllKeysCommand command) {
    return bytes(tree(command.id(), command.request()).put("allKeys", true));
  }

  /** Writes a rule's own fields, as in a {@code watch}. */
  public static byte[] rule(Rule rule) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    RequestJson.write(rule, json);
    return bytes(json);
  }

  private static ObjectNode tree(String id, @Nullable Request request) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    // The null keeps a place for the key.
    json.put(
            "op",
            request == null ? "keys" : request instanceof Request.Unwatch ? "unwatch" : "rules")
        .putNull("key")
        .put("id", id);
    if (request instanceof Query query) {
      RequestJson.write(query, json.put("op", query.preview() == null ? "query" : "preview"));
    } else if (request instanceof Rule rule) {
      RequestJson.write(rule, json.put("op", "watch"));
    }
    return json;
  }

  private static ObjectNode tree(Result<String> result) {
    if (result instanceof Answer<String> answer) {
      ObjectNode json = head("answer", result);
      json.put("windowStart", answer.windowStart()).put("windowEnd", answer.windowEnd());
      json.put("windowStartTs", answer.windowStartTimestamp());
      json.put("windowEndTs", answer.windowEndTimestamp()).put("count", answer.count());
      json.put("truncated", answer.truncated()).put("more", answer.more());
      BreakdownJson.write(answer.breakdown(), json);
      return withHits(withWarnings(json, answer.warnings()), answer.hits());
    }
    if (result instanceof Alert<String> alert) {
      ObjectNode json = head("alert", result);
      json.put("alertId", alert.alertId()).put("ts", alert.timestamp());
      json.put("firings", alert.firings()).put("lookback", alert.lookback());
      json.put("windowStartTs", alert.windowStartTimestamp());
      json.put("description", alert.description());
      if (!alert.labels().isEmpty()) {
        alert.labels().forEach(json.putObject("labels")::put);
      }
      BreakdownJson.putGroup(alert.group(), json);
      return withHits(json, alert.hits());
    }
    if (result instanceof RuleList<String> list) {
      return withRules(head("rules", result).put("more", list.more()), list.rules());
    }
    if (result instanceof Rejection<String> rejection) {
      return head("rejected", result)
          .put("reason", rejection.reason())
          .put("source", rejection.origin().source())
          .put("input", rejection.origin().input());
    }
    return withWarnings(head("ack", result), ((Ack<String>) result).warnings());
  }

  static ObjectNode withRules(ObjectNode json, List<RuleList.Entry> entries) {
    ArrayNode rules = json.putArray("rules");
    for (RuleList.Entry entry : entries) {
      RequestJson.write(
          entry.rule(), rules.addObject().put("id", entry.id()).put("shared", entry.shared()));
    }
    return json;
  }

  static ObjectNode withWarnings(ObjectNode json, List<String> warnings) {
    if (!warnings.isEmpty()) {
      warnings.forEach(json.putArray("warnings")::add);
    }
    return json;
  }

  private static ObjectNode head(String type, Result<String> result) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    return json.put("type", type).put("key", result.key()).put("id", result.id());
  }

  private static ObjectNode withHits(ObjectNode json, List<Hit> hits) {
    ArrayNode array = json.putArray("hits");
    for (Hit hit : hits) {
      ObjectNode item = array.addObject().put("offset", hit.offset()).put("length", hit.length());
      item.put("ts", hit.timestamp()).put("recordNumber", hit.recordNumber());
      item.put("record", hit.record());
      putRecords(item, "before", hit.before());
      putRecords(item, "after", hit.after());
    }
    return json;
  }

  private static void putRecords(ObjectNode hit, String field, @Nullable List<String> records) {
    if (records != null) {
      records.forEach(hit.putArray(field)::add);
    }
  }

  private static void abridge(ObjectNode rule) {
    for (String field : List.of("pattern", "all", "none", "regex")) {
      JsonNode value = rule.path(field);
      if (value.isTextual()) {
        rule.put(field, excerpt(value));
      } else if (value.isArray()) {
        ArrayNode items = rule.putArray(field);
        value.valueStream().limit(ABRIDGED_ITEMS).forEach(item -> items.add(excerpt(item)));
      }
    }
    if (rule.has("filter") && bytes(rule.get("filter")).length > ABRIDGED_FILTER_BYTES) {
      rule.remove("filter");
    }
    rule.put("abridged", true);
  }

  private static String excerpt(JsonNode text) {
    return new Origin("", text.textValue()).input();
  }

  /**
   * Serializes the tree as UTF-8. Beyond what JSON requires, it escapes unpaired surrogates, which
   * UTF-8 cannot encode, and the control characters U+007F to U+009F, which could act on a
   * terminal.
   */
  public static byte[] bytes(JsonNode json) {
    StringWriter text = new StringWriter();
    try (JsonGenerator generator = FACTORY.createGenerator(text)) {
      write(json, generator);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    String plain = text.toString();
    StringBuilder safe = new StringBuilder();
    int done = 0;
    for (int at = 0; at < plain.length(); ) {
      int c = plain.codePointAt(at);
      if (c >= 0x7F && (c <= 0x9F || Character.getType(c) == Character.SURROGATE)) {
        safe.append(plain, done, at).append("\\u").append(HexFormat.of().toHexDigits((char) c));
        done = at + 1;
      }
      at += Character.charCount(c);
    }
    return (done == 0 ? plain : safe + plain.substring(done)).getBytes(UTF_8);
  }

  /**
   * Writes the tree without its null fields, except those of a group. An ObjectMapper could do
   * this, but it takes a good part of a second to load.
   */
  private static void write(JsonNode json, JsonGenerator out) throws IOException {
    if (json.isObject()) {
      out.writeStartObject();
      for (Map.Entry<String, JsonNode> field : json.properties()) {
        if (!field.getValue().isNull() || json instanceof BreakdownJson.GroupNode) {
          out.writeFieldName(field.getKey());
          write(field.getValue(), out);
        }
      }
      out.writeEndObject();
    } else if (json.isArray()) {
      out.writeStartArray();
      for (JsonNode item : json) {
        write(item, out);
      }
      out.writeEndArray();
    } else if (json.isTextual()) {
      out.writeString(json.textValue());
    } else if (json.isNull()) {
      out.writeNull();
    } else if (json instanceof WrittenDecimal number) {
      out.writeNumber(number.written);
    } else if (json.isBoolean()) {
      out.writeBoolean(json.booleanValue());
    } else {
      out.writeNumber(json.longValue());
    }
  }
}
