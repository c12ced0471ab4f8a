package dev.lookback.event;

import java.util.Objects;

/**
 * An element of the command stream: a query, or a request to add, remove or list rules, for one
 * key.
 *
 * @param <K> the type of the key
 * @param key the tenant
 * @param timestamp epoch milliseconds
 * @param id identifies the query or the rule, and is repeated in each of its results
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

  /** Returns a command that runs a query. The operator replies with an {@link Answer}. */
  public static <K> Command<K> query(K key, long timestamp, String id, Query query) {
    return new Command<>(key, timestamp, id, query, Origin.UNKNOWN);
  }

  /**
   * Returns a command that adds a rule, or replaces the one with this id. The operator confirms it
   * with an {@link Ack}, and sends {@link Alert}s when the rule fires.
   */
  public static <K> Command<K> watch(K key, long timestamp, String id, Rule rule) {
    return new Command<>(key, timestamp, id, rule, Origin.UNKNOWN);
  }

  /** Returns a command that removes a rule. The operator confirms it with an {@link Ack}. */
  public static <K> Command<K> unwatch(K key, long timestamp, String id) {
    return new Command<>(key, timestamp, id, new Request.Unwatch(), Origin.UNKNOWN);
  }

  /**
   * Returns a command that lists the rules in force. The operator replies with a {@link RuleList}.
   */
  public static <K> Command<K> rules(K key, long timestamp, String id) {
    return new Command<>(key, timestamp, id, new Request.ListRules(), Origin.UNKNOWN);
  }

  /** Returns a copy with this origin, which is reported if the command is rejected. */
  public Command<K> withOrigin(Origin origin) {
    return new Command<>(key, timestamp, id, request, origin);
  }
}
