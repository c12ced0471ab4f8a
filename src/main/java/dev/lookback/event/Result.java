package dev.lookback.event;

import org.jspecify.annotations.Nullable;

/**
 * An element of the operator's output.
 *
 * @param <K> the type of the key
 */
public sealed interface Result<K> permits Answer, Alert, Ack, RuleList, Rejection {
  /**
   * The greatest size of an answer or rule list as JSON. A longer one is split into parts of at
   * most this size. The only exception is a part with a single rule that is itself longer.
   */
  int MAX_MESSAGE_BYTES = 512 * 1024;

  /** Returns the tenant; null only in a rejection of input that has no readable key. */
  @Nullable K key();

  /** Returns the id of the command or rule; null only in a rejection of input that has none. */
  @Nullable String id();
}
