package dev.lookback.event;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A command for every key at once. Each key's answers and alerts are ordinary {@link Result}s, and
 * the command as a whole gets an {@link AllKeysReply}.
 *
 * @param timestamp epoch milliseconds
 * @param id identifies the query or the rule, and is repeated in each of its results
 * @param request what is asked; null asks for the list of keys
 * @param origin where the command came from
 */
public record AllKeysCommand(long timestamp, String id, @Nullable Request request, Origin origin) {
  /** Refuses a null id or origin. */
  public AllKeysCommand {
    Objects.requireNonNull(id, "id");
    Objects.requireNonNull(origin, "origin");
  }

  /** Runs a query on every key that has text. Only keys with an occurrence answer. */
  public static AllKeysCommand query(long timestamp, String id, Query query) {
    return new AllKeysCommand(
        timestamp, id, Objects.requireNonNull(query, "query"), Origin.UNKNOWN);
  }

  /** Adds or replaces a shared rule, which looks back on every key at once. */
  public static AllKeysCommand watch(long timestamp, String id, Rule rule) {
    return new AllKeysCommand(timestamp, id, Objects.requireNonNull(rule, "rule"), Origin.UNKNOWN);
  }

  /** Removes a shared rule that {@link #watch} has added. */
  public static AllKeysCommand unwatch(long timestamp, String id) {
    return new AllKeysCommand(timestamp, id, new Request.Unwatch(), Origin.UNKNOWN);
  }

  /** Lists the shared rules. */
  public static AllKeysCommand rules(long timestamp, String id) {
    return new AllKeysCommand(timestamp, id, new Request.ListRules(), Origin.UNKNOWN);
  }

  /** Lists the keys that have text. */
  public static AllKeysCommand keys(long timestamp, String id) {
    return new AllKeysCommand(timestamp, id, null, Origin.UNKNOWN);
  }

  /** Returns a copy with this origin, which is reported if the command is rejected. */
  public AllKeysCommand withOrigin(Origin origin) {
    return new AllKeysCommand(timestamp, id, request, origin);
  }
}
