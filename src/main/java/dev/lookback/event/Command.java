package dev.lookback.event;

import java.util.Objects;

/**
 * An element of the pattern stream: a request about one key.
 *
 * @param <K> the type of the key
 * @param key the tenant
 * @param timestamp epoch milliseconds
 * @param id names the query or the rule, and comes back in every result
 * @param request what is asked
 * @param origin where the command came from
 */
public record Command<K>(K key, long timestamp, String id, Request request, Origin origin) {
  /** Refuses nulls. */
  public Command {
    Objects.requireNonNull(key, "key");
    Objects.requireNonNull(id, "id");
    Objects.requireNonNull(request, "request");
    Objects.requireNonNull(origin, "origin");
  }

  /** Asks a query, which earns an {@link Answer}. */
  public static <K> Command<K> query(K key, long timestamp, String id, Query query) {
    return new Command<>(key, timestamp, id, query, Origin.UNKNOWN);
  }

  /** Adds or replaces a rule, which earns an {@link Ack} and then {@link Alert}s. */
  public static <K> Command<K> watch(K key, long timestamp, String id, Rule rule) {
    return new Command<>(key, timestamp, id, rule, Origin.UNKNOWN);
  }

  /** Removes a rule, which earns an {@link Ack}. */
  public static <K> Command<K> unwatch(K key, long timestamp, String id) {
    return new Command<>(key, timestamp, id, new Request.Unwatch(), Origin.UNKNOWN);
  }

  /** Asks for the rules in force, which earns a {@link RuleList}. */
  public static <K> Command<K> rules(K key, long timestamp, String id) {
    return new Command<>(key, timestamp, id, new Request.ListRules(), Origin.UNKNOWN);
  }

  /** Returns this command with an origin, which a rejection will repeat. */
  public Command<K> withOrigin(Origin origin) {
    return new Command<>(key, timestamp, id, request, origin);
  }
}
