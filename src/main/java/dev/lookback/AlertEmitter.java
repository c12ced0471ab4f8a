package dev.lookback;

import dev.lookback.event.Alert;
import dev.lookback.match.rule.Firing;
import dev.lookback.state.codec.Digests;
import dev.lookback.state.value.KeyHeader;
import java.util.HexFormat;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.types.StringValue;

/**
 * Turns firings into alerts and gives each an id. The id is a hash that covers the key, its
 * creation time and its number of alerts since then, so a replay of the same events gives the same
 * ids.
 */
final class AlertEmitter<K> {
  private static final int ID_BYTES = 16;

  private final TypeSerializer<K> keySerializer;

  AlertEmitter(TypeSerializer<K> keySerializer) {
    this.keySerializer = keySerializer;
  }

  void emit(EventContext<K> context, Firing firing) {
    KeyHeader header = context.live().header().withOneMoreAlert();
    context.live().setHeader(header);
    // The rule's id and the timestamp are hashed too, so that another job with the same key does
    // not produce the same ids.
    byte[] digest =
        Digests.of(
            out -> {
              keySerializer.serialize(context.key(), out);
              out.writeLong(header.createdAt());
              out.writeLong(header.alerts());
              StringValue.writeString(firing.id(), out);
              out.writeLong(firing.timestamp());
            });
    context.metrics().alerts.inc();
    context.emit(
        new Alert<>(
            context.key(),
            firing.id(),
            HexFormat.of().formatHex(digest, 0, ID_BYTES),
            firing.timestamp(),
            firing.firings(),
            firing.lookback(),
            firing.lookback() ? context.live().window().startTimestamp() : null,
            firing.rule().labels(),
            firing.hits()));
  }
}
