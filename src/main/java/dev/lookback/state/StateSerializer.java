package dev.lookback.state;

import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.codec.StateFormat;
import java.io.EOFException;
import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * Serializes the values of one state, in one format.
 *
 * <p>A value is stored as its length, its bytes and their CRC-32C, so that damaged state causes an
 * error and never a wrong answer. A large length is followed by its bitwise complement, so that it
 * can be checked before that much memory is allocated.
 *
 * <p>The operator always registers a serializer for the current format. On restore, the {@link
 * Snapshot} gives Flink one for the format in which the state was written, and Flink uses it to
 * read the old values when it migrates them.
 */
public final class StateSerializer<T> extends ValueSerializer<T> {
  private static final long serialVersionUID = 1L;

  /** A value above this size has its length checked, and its buffer is not kept for reuse. */
  private static final int LONG_VALUE_BYTES = 1 << 17;

  private final String name;
  private final int format;

  /** Transient because codecs are not serializable. A deserialized copy looks it up by name. */
  private transient @Nullable StateKind<T> kind;

  private transient @Nullable DataOutputSerializer buffer;

  StateSerializer(StateKind<T> kind, int format) {
    this.name = kind.name();
    this.format = format;
    this.kind = kind;
  }

  @Override
  public void serialize(T value, DataOutputView target) throws IOException {
    if (format < kind().lastChangedIn()) {
      throw new IOException("Format " + format + " of " + name + " can only be read");
    }
    DataOutputSerializer bytes = buffer != null ? buffer : new DataOutputSerializer(256);
    bytes.clear();
    kind().codec().write(value, bytes);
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
      return kind().codec().read(new DataInputDeserializer(bytes), format);
    } catch (EOFException e) {
      if (!(source instanceof DataInputDeserializer)) {
        throw e; // A download of the snapshot may have broken off, which a restart can cure.
      }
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
    return new StateSerializer<>(kind(), format);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StateSerializer<?> that
        && name.equals(that.name)
        && format == that.format;
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, format);
  }

  @Override
  public TypeSerializerSnapshot<T> snapshotConfiguration() {
    return new Snapshot<>(kind(), format);
  }

  @SuppressWarnings("unchecked") // The name was taken from a kind of this type.
  private StateKind<T> kind() {
    if (kind == null) {
      kind = (StateKind<T>) StateAccess.get(() -> StateKind.named(name));
    }
    return kind;
  }

  /**
   * Records the state's name and format in a snapshot. Savepoints hold this class's name, so it
   * must never be moved or renamed.
   */
  public static final class Snapshot<T> implements TypeSerializerSnapshot<T> {
    private @Nullable StateKind<T> kind;
    private int format;

    /** For Flink, which then calls {@link #readSnapshot}. */
    public Snapshot() {}

    private Snapshot(StateKind<T> kind, int format) {
      this.kind = kind;
      this.format = format;
    }

    @Override
    public int getCurrentVersion() {
      return format;
    }

    @Override
    public void writeSnapshot(DataOutputView out) throws IOException {
      out.writeUTF(kind().name());
    }

    @Override
    @SuppressWarnings("unchecked") // The name was taken from a kind of this type.
    public void readSnapshot(int version, DataInputView in, ClassLoader loader) throws IOException {
      StateFormat.checkVersion("the snapshot", version);
      format = version;
      kind = (StateKind<T>) StateKind.named(in.readUTF());
    }

    @Override
    public TypeSerializer<T> restoreSerializer() {
      return new StateSerializer<>(kind(), format);
    }

    @Override
    public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(
        TypeSerializerSnapshot<T> old) {
      if (!(old instanceof Snapshot<T> that) || !kind().name().equals(that.kind().name())) {
        return TypeSerializerSchemaCompatibility.incompatible();
      }
      return that.format < kind().lastChangedIn()
          ? TypeSerializerSchemaCompatibility.compatibleAfterMigration()
          : TypeSerializerSchemaCompatibility.compatibleAsIs();
    }

    private StateKind<T> kind() {
      return Objects.requireNonNull(kind, "the snapshot has not been read");
    }
  }
}
