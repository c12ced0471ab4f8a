package dev.lookback.state.value;

import dev.lookback.event.Match;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.match.pattern.CompiledMatch;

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
      implements KeyEvent {
    /** Returns the bytes in its literals and regex together. */
    public long patternBytes() {
      Match match =
          request instanceof Query query
              ? query.match()
              : request instanceof Rule rule ? rule.match() : null;
      return match == null ? 0 : CompiledMatch.patternBytes(match);
    }
  }
}
