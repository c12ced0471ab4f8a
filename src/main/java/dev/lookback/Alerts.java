package dev.lookback;

import dev.lookback.event.Alert;
import dev.lookback.match.rule.Firing;
import dev.lookback.state.codec.Digests;
import dev.lookback.state.value.KeyHeader;
import java.util.HexFormat;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.types.StringValue;

/** Makes alerts of firings, with ids that follow from the key, its birth and its alerts since. */
final class Alerts<K> {
  private static final int ID_BYTES = 16;

  private final TypeSerializer<K> keySerializer;

  Alerts(TypeSerializer<K> keySerializer) {
    this.keySerializer = keySerializer;
  }

  void emit(Turn<K> turn, Firing firing) {
    KeyHeader header = turn.live().header().withOneMoreAlert();
    turn.live().setHeader(header);
    // The rule and the time keep ids apart from those of another job on the same key.
    byte[] digest =
        Digests.of(
            out -> {
              keySerializer.serialize(turn.key(), out);
              out.writeLong(header.birth());
              out.writeLong(header.alerts());
              StringValue.writeString(firing.id(), out);
              out.writeLong(firing.timestamp());
            });
    turn.metrics().alerts.inc();
    turn.emit(
        new Alert<>(
            turn.key(),
            firing.id(),
            HexFormat.of().formatHex(digest, 0, ID_BYTES),
            firing.timestamp(),
            firing.firings(),
            firing.lookback(),
            firing.lookback() ? turn.live().window().startTimestamp() : null,
            firing.rule().labels(),
            firing.hits()));
  }
}
