package dev.lookback.state.value;

import dev.lookback.event.Origin;
import dev.lookback.event.Request;

/** A record or a command as state holds it: without its key, so that no user type is in it. */
public sealed interface KeyEvent {
  /** Returns the event's own timestamp. */
  long timestamp();

  /** A record's bytes with what framing added, or the last of them. Nobody changes the array. */
  record StoredRecord(long timestamp, byte[] framed) implements KeyEvent {}

  /** A command. */
  record StoredCommand(long timestamp, String id, Request request, Origin origin)
      implements KeyEvent {}
}
