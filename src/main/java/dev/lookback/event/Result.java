package dev.lookback.event;

import org.jspecify.annotations.Nullable;

/**
 * An element of the operator's output.
 *
 * @param <K> the type of the key
 */
public sealed interface Result<K> permits Answer, Alert, Ack, RuleList, Rejection {
  /** No result is longer than this as JSON; answers and rule lists come in parts to fit. */
  int MAX_MESSAGE_BYTES = 512 * 1024;

  /** Returns the tenant; null only in a rejection of input whose key could not be read. */
  @Nullable K key();

  /** Returns the id of the command or rule; null only in a rejection of input that has none. */
  @Nullable String id();
}
