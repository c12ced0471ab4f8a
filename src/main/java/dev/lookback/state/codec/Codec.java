package dev.lookback.state.codec;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.apache.flink.types.StringValue;
import org.jspecify.annotations.Nullable;

/** The bytes of one type, in state format 1. Readers take fields in the order of their writers. */
public record Codec<T>(Writer<T> writer, Reader<T> reader) {
  public interface Writer<T> {
    void write(T value, DataOutput out) throws IOException;
  }

  public interface Reader<T> {
    T read(DataInput in) throws IOException;
  }

  public static final Codec<Long> LONG = new Codec<>(Varints::write, Varints::read);

  public static final Codec<String> STRING =
      new Codec<>(
          StringValue::writeString, in -> Objects.requireNonNull(StringValue.readString(in)));

  public static final Codec<byte[]> BYTES =
      new Codec<>(
          (bytes, out) -> {
            Varints.write(bytes.length, out);
            out.write(bytes);
          },
          in -> {
            byte[] bytes = new byte[Varints.readInt(in)];
            in.readFully(bytes);
            return bytes;
          });

  public void write(T value, DataOutput out) throws IOException {
    writer.write(value, out);
  }

  public T read(DataInput in) throws IOException {
    return reader.read(in);
  }

  void writeOptional(@Nullable T value, DataOutput out) throws IOException {
    out.writeBoolean(value != null);
    if (value != null) {
      write(value, out);
    }
  }

  @Nullable T readOptional(DataInput in) throws IOException {
    return in.readBoolean() ? read(in) : null;
  }

  public void writeAll(Collection<T> values, DataOutput out) throws IOException {
    Varints.write(values.size(), out);
    for (T value : values) {
      write(value, out);
    }
  }

  public List<T> readAll(DataInput in) throws IOException {
    List<T> values = new ArrayList<>();
    for (int left = Varints.readInt(in); left > 0; left--) {
      values.add(read(in));
    }
    return values;
  }
}
