package dev.lookback.state.value;

import dev.lookback.event.Origin;
import dev.lookback.event.Request;

/**
 * A record or a command in the form that state holds. It omits the key, so that serializing it does
 * not involve the user's key type.
 */
public sealed interface KeyEvent {
  /** Returns the event's own timestamp. */
  long timestamp();

  /**
   * A record's bytes, with what framing added. In the open chunk it may be only the record's last
   * part, if the record began earlier. The array must not be changed.
   */
  record StoredRecord(long timestamp, byte[] framed) implements KeyEvent {}

  /** A command. */
  record StoredCommand(long timestamp, String id, Request request, Origin origin)
      implements KeyEvent {}
}
