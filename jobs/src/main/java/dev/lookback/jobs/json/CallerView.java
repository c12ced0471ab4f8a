package dev.lookback.jobs.json;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Origin;
import dev.lookback.event.Result;
import java.util.stream.Stream;

/**
 * Writes results for the caller whose command a server has passed on under an id of its own. The
 * results get back the caller's id, input and warnings.
 *
 * @param id the id that the caller chose
 * @param origin the caller's request, with the warnings about its spelling
 */
public record CallerView(String id, Origin origin) {
  /** Writes a result as one line, without the newline. */
  public byte[] write(Result<String> result) {
    return write(JsonWriter.liveTree(result));
  }

  /** Writes the reply to a command for all keys. */
  public byte[] write(AllKeysReply<String> reply) {
    return write(ReplyJson.tree(reply, true));
  }

  private byte[] write(ObjectNode json) {
    json.put("id", id);
    String type = json.path("type").asText();
    if (type.equals("rejected")) {
      json.put("source", origin.source()).put("input", origin.input());
    } else if (!type.equals("alert")) {
      JsonWriter.withWarnings(
          json,
          Stream.concat(origin.warnings().stream(), ResultReader.warnings(json).stream())
              .distinct()
              .toList());
    }
    return JsonWriter.fitting(json);
  }
}
