package dev.lookback.state;

import dev.lookback.state.codec.Codec;
import dev.lookback.state.codec.StateFormat;
import java.io.EOFException;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * Writes a state's value as length, bytes and CRC-32C, so that damage is an error and never a wrong
 * answer. A long length is followed by its complement, to be checked before it is allocated.
 */
public final class StateSerializer<T> extends ValueSerializer<T> {
  private static final long serialVersionUID = 1L;
  private static final int LONG_VALUE_BYTES = 1 << 17;

  private final String name;
  private transient @Nullable Codec<T> codec;
  private transient @Nullable DataOutputSerializer buffer;

  StateSerializer(StateKind<T> kind) {
    this(kind.name());
  }

  private StateSerializer(String name) {
    this.name = name;
  }

  @Override
  public void serialize(T value, DataOutputView target) throws IOException {
    DataOutputSerializer bytes = buffer != null ? buffer : new DataOutputSerializer(256);
    bytes.clear();
    codec().write(value, bytes);
    int length = bytes.length();
    target.writeInt(length);
    if (length > LONG_VALUE_BYTES) {
      target.writeInt(~length);
    }
    target.write(bytes.getSharedBuffer(), 0, length);
    target.writeInt(StateFormat.checksum(bytes.getSharedBuffer(), length));
    buffer = length > LONG_VALUE_BYTES ? null : bytes;
  }

  @Override
  public T deserialize(DataInputView source) throws IOException {
    try {
      int length = source.readInt();
      if (length < 0 || (length > LONG_VALUE_BYTES && source.readInt() != ~length)) {
        throw StateFormat.corrupt(name, "impossible length");
      }
      byte[] bytes = new byte[length];
      source.readFully(bytes);
      if (source.readInt() != StateFormat.checksum(bytes, length)) {
        throw StateFormat.corrupt(name, "wrong checksum");
      }
      return codec().read(new DataInputDeserializer(bytes));
    } catch (EOFException e) {
      IOException corrupt = StateFormat.corrupt(name, "a value is cut short");
      corrupt.initCause(e);
      throw corrupt;
    }
  }

  @Override
  public boolean isImmutableType() {
    return true;
  }

  @Override
  public T copy(T from) {
    return from;
  }

  @Override
  public TypeSerializer<T> duplicate() {
    return new StateSerializer<>(name);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StateSerializer<?> that && name.equals(that.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public TypeSerializerSnapshot<T> snapshotConfiguration() {
    Snapshot<T> snapshot = new Snapshot<>();
    snapshot.name = name;
    return snapshot;
  }

  @SuppressWarnings("unchecked") // The name was taken from a kind of this type.
  private Codec<T> codec() throws IOException {
    if (codec == null) {
      codec = (Codec<T>) StateKind.named(name).codec();
    }
    return codec;
  }

  /** Savepoints hold this class's name, so it must never move. */
  public static final class Snapshot<T> implements TypeSerializerSnapshot<T> {
    private String name = "";

    @Override
    public int getCurrentVersion() {
      return StateFormat.VERSION;
    }

    @Override
    public void writeSnapshot(DataOutputView out) throws IOException {
      out.writeUTF(name);
    }

    @Override
    public void readSnapshot(int version, DataInputView in, ClassLoader loader) throws IOException {
      StateFormat.checkVersion("the snapshot", version);
      name = StateKind.named(in.readUTF()).name();
    }

    @Override
    public TypeSerializer<T> restoreSerializer() {
      return new StateSerializer<>(name);
    }

    @Override
    public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(
        TypeSerializerSnapshot<T> old) {
      return old instanceof Snapshot<T> that && name.equals(that.name)
          ? TypeSerializerSchemaCompatibility.compatibleAsIs()
          : TypeSerializerSchemaCompatibility.incompatible();
    }
  }
}
