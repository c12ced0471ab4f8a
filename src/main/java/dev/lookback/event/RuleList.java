package dev.lookback.event;

import java.util.List;

/**
 * The rules in force for a key, or one part of a long list.
 *
 * @param <K> the type of the key
 * @param key the tenant
 * @param id the command's id
 * @param more whether another part follows
 * @param rules the rules, sorted by id
 */
public record RuleList<K>(K key, String id, boolean more, List<Entry> rules) implements Result<K> {
  /** Copies the rules. */
  public RuleList {
    rules = List.copyOf(rules);
  }

  /**
   * A rule in force.
   *
   * @param id the rule's id
   * @param rule the rule
   * @param shared whether the job gives it to every key, as opposed to being the key's own
   */
  public record Entry(String id, Rule rule, boolean shared) {}
}
