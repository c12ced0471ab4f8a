package dev.lookback.jobs.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import java.util.Objects;
import java.util.Optional;

/** Reads and writes the replies to commands for all keys, which have no {@code key}. */
public final class ReplyJson {
  private ReplyJson() {}

  /** Returns the rejection that a reply stands for, if it does. */
  public static Optional<Result<String>> rejection(AllKeysReply<String> reply) {
    return reply instanceof AllKeysReply.Rejected<String> rejected
        ? Optional.of(new Rejection<>(null, rejected.id(), rejected.reason(), rejected.origin()))
        : Optional.empty();
  }

  /**
   * Writes a reply as one line, without the newline.
   *
   * @param isLive whether a summary says how far the job has read, as {@link JsonWriter#liveResult}
   *     does
   */
  public static byte[] write(AllKeysReply<String> reply, boolean isLive) {
    return JsonWriter.fitting(tree(reply, isLive));
  }

  static ObjectNode tree(AllKeysReply<String> reply, boolean isLive) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().putNull("type").put("id", reply.id());
    if (reply instanceof AllKeysReply.Summary<String> summary) {
      json.put("type", "summary")
          .put("keys", summary.keys())
          .put("keysWithHits", summary.keysWithHits());
      json.put("count", summary.count()).put("rejected", summary.rejected());
      json.put("upTo", isLive ? Objects.requireNonNullElse(summary.upTo(), 0L) : null);
      JsonWriter.withWarnings(json, summary.warnings());
    } else if (reply instanceof AllKeysReply.Confirmed<String> confirmed) {
      json.put("type", "ack")
          .put("alerts", confirmed.alerts())
          .put("rejected", confirmed.rejected());
      JsonWriter.withWarnings(json, confirmed.warnings());
    } else if (reply instanceof AllKeysReply.Rules<String> list) {
      JsonWriter.withRules(json.put("type", "rules").put("more", list.more()), list.rules());
    } else if (reply instanceof AllKeysReply.Keys<String> list) {
      ArrayNode keys = json.put("type", "keys").put("more", list.more()).putArray("keys");
      for (AllKeysReply.KeyWindow<String> each : list.keys()) {
        keys.addObject()
            .put("key", each.key())
            .put("windowStart", each.windowStart())
            .put("windowEnd", each.windowEnd())
            .put("windowStartTs", each.windowStartTimestamp())
            .put("windowEndTs", each.windowEndTimestamp());
      }
    } else {
      return JsonWriter.liveTree(rejection(reply).orElseThrow());
    }
    return json;
  }

  /**
   * Reads a reply other than a rejection.
   *
   * @throws BadInputException if the bytes are not one
   */
  public static AllKeysReply<String> read(byte[] bytes) {
    ObjectNode json = ResultReader.parse(bytes);
    String id = json.path("id").asText();
    boolean more = json.path("more").asBoolean();
    long rejected = json.path("rejected").asLong();
    return switch (json.path("type").asText()) {
      case "summary" ->
          new AllKeysReply.Summary<>(
              id,
              json.path("keys").asLong(),
              json.path("keysWithHits").asLong(),
              json.path("count").asLong(),
              rejected,
              ResultReader.number(json.path("upTo")),
              ResultReader.warnings(json));
      case "ack" ->
          new AllKeysReply.Confirmed<>(
              id, json.path("alerts").asLong(), rejected, ResultReader.warnings(json));
      case "rules" ->
          new AllKeysReply.Rules<>(
              id, more, json.path("rules").valueStream().map(ResultReader::entry).toList());
      case "keys" ->
          new AllKeysReply.Keys<>(
              id, more, json.path("keys").valueStream().map(ReplyJson::window).toList());
      default -> throw JsonFields.wrong("type", "the type of a reply", json.path("type"));
    };
  }

  private static AllKeysReply.KeyWindow<String> window(JsonNode key) {
    return new AllKeysReply.KeyWindow<>(
        key.path("key").asText(),
        key.path("windowStart").asLong(),
        key.path("windowEnd").asLong(),
        key.path("windowStartTs").asLong(),
        key.path("windowEndTs").asLong());
  }
}
