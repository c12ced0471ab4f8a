package dev.lookback.event;

import org.jspecify.annotations.Nullable;

/**
 * An element of the operator's output.
 *
 * @param <K> the type of the key
 */
public sealed interface Result<K> permits Answer, Alert, Ack, RuleList, Rejection {
  /**
   * Answers and rule lists come in parts that are no longer than this as JSON, but for a part that
   * holds one single rule which is longer.
   */
  int MAX_MESSAGE_BYTES = 512 * 1024;

  /** Returns the tenant; null only in a rejection of input whose key could not be read. */
  @Nullable K key();

  /** Returns the id of the command or rule; null only in a rejection of input that has none. */
  @Nullable String id();
}
