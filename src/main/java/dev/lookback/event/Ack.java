package dev.lookback.event;

/**
 * Confirms that a watch or an unwatch has taken effect. If a new rule's look-back raises an alert,
 * that alert comes first.
 *
 * @param <K> the type of the key
 * @param key the tenant
 * @param id the rule's id
 */
public record Ack<K>(K key, String id) implements Result<K> {}
