package dev.lookback.state.codec;

import static dev.lookback.state.codec.Codec.LONG;
import static dev.lookback.state.codec.Codec.STRING;

import dev.lookback.event.AllKeysReply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes an {@link AllKeysReply} as its id, a tag for its type, and the fields of that type.
 */
public final class ReplyCodec {
  private static final int SUMMARY = 0;
  private static final int CONFIRMED = 1;
  private static final int RULES = 2;
  private static final int KEYS = 3;
  private static final int REJECTED = 4;

  private ReplyCodec() {}

  public static <K> void write(AllKeysReply<K> reply, TypeSerializer<K> keys, DataOutputView out)
      throws IOException {
    STRING.write(reply.id(), out);
    if (reply instanceof AllKeysReply.Summary<K> summary) {
      out.writeByte(SUMMARY);
      for (long count :
          new long[] {
            summary.keys(), summary.keysWithHits(), summary.count(), summary.rejected()
          }) {
        out.writeLong(count);
      }
      LONG.writeOptional(summary.upTo(), out);
      STRING.writeAll(summary.warnings(), out);
    } else if (reply instanceof AllKeysReply.Confirmed<K> confirmed) {
      out.writeByte(CONFIRMED);
      out.writeLong(confirmed.alerts());
      out.writeLong(confirmed.rejected());
      STRING.writeAll(confirmed.warnings(), out);
    } else if (reply instanceof AllKeysReply.Rules<K> list) {
      out.writeByte(RULES);
      out.writeBoolean(list.more());
      ResultCodec.ENTRY.writeAll(list.rules(), out);
    } else if (reply instanceof AllKeysReply.Keys<K> list) {
      out.writeByte(KEYS);
      out.writeBoolean(list.more());
      out.writeInt(list.keys().size());
      for (AllKeysReply.KeyWindow<K> each : list.keys()) {
        keys.serialize(each.key(), out);
        for (long bound :
            new long[] {
              each.windowStart(),
              each.windowEnd(),
              each.windowStartTimestamp(),
              each.windowEndTimestamp()
            }) {
          out.writeLong(bound);
        }
      }
    } else {
      AllKeysReply.Rejected<K> rejected = (AllKeysReply.Rejected<K>) reply;
      out.writeByte(REJECTED);
      STRING.write(rejected.reason(), out);
      EventCodecs.ORIGIN.write(rejected.origin(), out);
    }
  }

  public static <K> AllKeysReply<K> read(TypeSerializer<K> keys, DataInputView in, int format)
      throws IOException {
    String id = STRING.read(in, format);
    int tag = in.readByte();
    return switch (tag) {
      case SUMMARY ->
          new AllKeysReply.Summary<>(
              id,
              in.readLong(),
              in.readLong(),
              in.readLong(),
              in.readLong(),
              LONG.readOptional(in, format),
              format < 3 ? List.of() : STRING.readAll(in, format));
      case CONFIRMED ->
          new AllKeysReply.Confirmed<>(
              id, in.readLong(), in.readLong(), STRING.readAll(in, format));
      case RULES ->
          new AllKeysReply.Rules<>(id, in.readBoolean(), ResultCodec.ENTRY.readAll(in, format));
      case KEYS -> new AllKeysReply.Keys<>(id, in.readBoolean(), readWindows(keys, in));
      case REJECTED ->
          new AllKeysReply.Rejected<>(
              id, STRING.read(in, format), EventCodecs.ORIGIN.read(in, format));
      default -> throw StateFormat.corrupt("reply", "unknown kind " + tag);
    };
  }

  private static <K> List<AllKeysReply.KeyWindow<K>> readWindows(
      TypeSerializer<K> keys, DataInputView in) throws IOException {
    List<AllKeysReply.KeyWindow<K>> windows = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      windows.add(
          new AllKeysReply.KeyWindow<>(
              keys.deserialize(in), in.readLong(), in.readLong(), in.readLong(), in.readLong()));
    }
    return windows;
  }
}
