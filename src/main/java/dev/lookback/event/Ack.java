package dev.lookback.event;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Confirms that a watch or an unwatch has taken effect. If a new rule's look-back raises an alert,
 * that alert comes first.
 *
 * @param <K> the type of the key
 * @param key the tenant
 * @param id the rule's id
 * @param warnings sentences about what is valid in the rule but probably not wanted
 */
public record Ack<K>(K key, String id, List<String> warnings) implements Result<K> {
  /** Copies the warnings. */
  public Ack {
    warnings = List.copyOf(warnings);
  }

  /** Creates an acknowledgement without warnings. */
  public Ack(K key, String id) {
    this(key, id, List.of());
  }

  /**
   * Compares all but the warnings, so that it equals one that was made with the shorter
   * constructor.
   */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Ack<?> that
        && Objects.equals(key, that.key)
        && Objects.equals(id, that.id);
  }

  @Override
  public int hashCode() {
    return Objects.hash(key, id);
  }
}
