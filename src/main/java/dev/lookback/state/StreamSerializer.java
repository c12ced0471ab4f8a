package dev.lookback.state;

import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.codec.StateFormat;
import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.typeutils.CompositeTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * Serializes the elements of one of the operator's streams. Each element begins with its format
 * version, because an unaligned checkpoint stores in-flight elements without a snapshot of their
 * serializer.
 */
public final class StreamSerializer<K, T> extends ValueSerializer<T> {
  private static final long serialVersionUID = 1L;

  private final StreamKind kind;
  private final TypeSerializer<K> keys;

  StreamSerializer(StreamKind kind, TypeSerializer<K> keys) {
    this.kind = kind;
    this.keys = keys;
  }

  @Override
  public void serialize(T element, DataOutputView target) throws IOException {
    target.writeByte(StateFormat.VERSION);
    kind.write(element, keys, target);
  }

  @Override
  @SuppressWarnings("unchecked") // LookbackTypes pairs each kind with its element type.
  public T deserialize(DataInputView source) throws IOException {
    int format = source.readByte();
    StateFormat.checkVersion("a stream element", format);
    return (T) kind.read(keys, source, format);
  }

  @Override
  public boolean isImmutableType() {
    return keys.isImmutableType();
  }

  @Override
  public T copy(T from) {
    if (isImmutableType()) {
      return from;
    }
    return StateAccess.get(
        () -> {
          DataOutputSerializer bytes = new DataOutputSerializer(256);
          serialize(from, bytes);
          return deserialize(new DataInputDeserializer(bytes.getSharedBuffer(), 0, bytes.length()));
        });
  }

  @Override
  public TypeSerializer<T> duplicate() {
    return new StreamSerializer<>(kind, keys.duplicate());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StreamSerializer<?, ?> that
        && kind == that.kind
        && keys.equals(that.keys);
  }

  @Override
  public int hashCode() {
    return Objects.hash(kind.name(), keys);
  }

  @Override
  public TypeSerializerSnapshot<T> snapshotConfiguration() {
    return new Snapshot<>(this);
  }

  /**
   * Records the stream and the key's serializer in a snapshot. Savepoints hold this class's name,
   * so it must never be moved or renamed.
   */
  public static final class Snapshot<K, T>
      extends CompositeTypeSerializerSnapshot<T, StreamSerializer<K, T>> {
    private StreamKind kind;

    /** For Flink, which then reads the snapshot. */
    public Snapshot() {
      kind = StreamKind.TEXT_RECORDS;
    }

    Snapshot(StreamSerializer<K, T> serializer) {
      super(serializer);
      kind = serializer.kind;
    }

    @Override
    protected int getCurrentOuterSnapshotVersion() {
      return StateFormat.VERSION;
    }

    @Override
    protected void writeOuterSnapshot(DataOutputView out) throws IOException {
      out.writeUTF(kind.name());
    }

    @Override
    protected void readOuterSnapshot(int version, DataInputView in, ClassLoader loader)
        throws IOException {
      StateFormat.checkVersion("the snapshot", version);
      kind = StreamKind.valueOf(in.readUTF());
    }

    @Override
    protected OuterSchemaCompatibility resolveOuterSchemaCompatibility(
        TypeSerializerSnapshot<T> old) {
      return old instanceof Snapshot<?, ?> that && kind == that.kind
          ? OuterSchemaCompatibility.COMPATIBLE_AS_IS
          : OuterSchemaCompatibility.INCOMPATIBLE;
    }

    @Override
    protected TypeSerializer<?>[] getNestedSerializers(StreamSerializer<K, T> serializer) {
      return new TypeSerializer<?>[] {serializer.keys};
    }

    @Override
    @SuppressWarnings("unchecked") // The one nested serializer is the keys'.
    protected StreamSerializer<K, T> createOuterSerializerWithNestedSerializers(
        TypeSerializer<?>[] nested) {
      return new StreamSerializer<>(kind, (TypeSerializer<K>) nested[0]);
    }
  }
}
