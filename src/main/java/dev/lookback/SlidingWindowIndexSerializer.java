package dev.lookback;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexPolicy;
import dev.lookback.index.IndexSettings;
import dev.lookback.index.SlidingWindowIndex;
import dev.lookback.state.codec.StateFormat;
import java.io.IOException;

/**
 * A Kryo serializer for keeping a standalone {@link SlidingWindowIndex} in your own Flink state. It
 * writes the settings and the window's text, but no trees. A deserialized index can be queried at
 * once, and rebuilds its trees as it is used. The serializer needs Kryo 5, which comes with Flink
 * 2.
 *
 * <p>RocksDB serializes a value on every access, so keep such an index on the heap backend or in
 * operator state.
 */
public final class SlidingWindowIndexSerializer extends Serializer<SlidingWindowIndex> {
  private static final String WHAT = "a serialized index";

  /** Creates the serializer, which has no state. */
  public SlidingWindowIndexSerializer() {}

  @Override
  public void write(Kryo kryo, Output out, SlidingWindowIndex index) {
    IndexSettings settings = index.settings();
    byte[] text = index.windowText();
    out.writeByte(StateFormat.VERSION);
    out.writeInt(settings.window());
    out.writeLong(settings.delay());
    out.writeString(settings.layout().name());
    out.writeString(settings.policy().name());
    out.writeLong(index.windowStart());
    out.writeInt(text.length);
    out.writeBytes(text);
    out.writeInt(StateFormat.checksum(text, text.length));
  }

  @Override
  public SlidingWindowIndex read(Kryo kryo, Input in, Class<? extends SlidingWindowIndex> type) {
    try {
      // Every format so far has the same fields here.
      StateFormat.checkVersion(WHAT, in.readByte());
      IndexSettings settings =
          new IndexSettings(
              in.readInt(),
              in.readLong(),
              IndexLayout.valueOf(in.readString()),
              IndexPolicy.valueOf(in.readString()));
      long windowStart = in.readLong();
      int length = in.readInt();
      if (length < 0 || length > settings.window()) {
        throw StateFormat.corrupt(WHAT, "impossible length");
      }
      byte[] text = in.readBytes(length);
      if (in.readInt() != StateFormat.checksum(text, text.length)) {
        throw StateFormat.corrupt(WHAT, "wrong checksum");
      }
      return SlidingWindowIndex.restore(settings, windowStart, text);
    } catch (IllegalArgumentException e) {
      throw new KryoException(StateFormat.corrupt(WHAT, "impossible settings").getMessage(), e);
    } catch (IOException e) {
      throw new KryoException(e.getMessage(), e);
    }
  }

  @Override
  public SlidingWindowIndex copy(Kryo kryo, SlidingWindowIndex index) {
    return SlidingWindowIndex.restore(index.settings(), index.windowStart(), index.windowText());
  }
}
