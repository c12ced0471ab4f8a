package dev.lookback.state;

import java.util.Objects;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.jspecify.annotations.Nullable;

/** Flink's type information for one of the operator's streams, with a given type of key. */
public final class StreamType<K, T> extends TypeInformation<T> {
  private static final long serialVersionUID = 1L;

  private final StreamKind kind;
  private final TypeInformation<K> keyType;

  /**
   * The caller must ensure that {@code T} is the element type of {@code kind}, with keys of type
   * {@code K}.
   */
  public StreamType(StreamKind kind, TypeInformation<K> keyType) {
    this.kind = kind;
    this.keyType = keyType;
  }

  @Override
  public TypeSerializer<T> createSerializer(SerializerConfig config) {
    return new StreamSerializer<>(kind, keyType.createSerializer(config));
  }

  /** Flink 1.20 declares this overload, and Flink 2 does not. */
  @SuppressWarnings("MissingOverride")
  public TypeSerializer<T> createSerializer(ExecutionConfig config) {
    return createSerializer(config.getSerializerConfig());
  }

  @Override
  @SuppressWarnings("unchecked") // A class has no type arguments.
  public Class<T> getTypeClass() {
    return (Class<T>) kind.elementClass;
  }

  @Override
  public boolean isBasicType() {
    return false;
  }

  @Override
  public boolean isTupleType() {
    return false;
  }

  @Override
  public int getArity() {
    return 1;
  }

  @Override
  public int getTotalFields() {
    return 1;
  }

  @Override
  public boolean isKeyType() {
    return false;
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof StreamType;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StreamType<?, ?> that
        && kind == that.kind
        && keyType.equals(that.keyType);
  }

  @Override
  public int hashCode() {
    return Objects.hash(kind.name(), keyType);
  }

  @Override
  public String toString() {
    return kind.elementClass.getSimpleName() + "<" + keyType + ">";
  }
}
