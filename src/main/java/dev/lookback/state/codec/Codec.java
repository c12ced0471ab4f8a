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

/**
 * Writes values of one type in the current state format, and reads them from every format.
 *
 * <p>A reader takes fields in the order in which they were written, and passes the format on to the
 * codecs of its parts. A field that was added in format 2 is read as {@code format >= 2 ? read :
 * default}. After such a change, raise {@code lastChangedIn} in the {@code StateKind} of every
 * state that holds the value.
 */
public record Codec<T>(Writer<T> writer, Reader<T> reader) {
  public interface Writer<T> {
    void write(T value, DataOutput out) throws IOException;
  }

  public interface Reader<T> {
    /** Reads a value that was written in that format. */
    T read(DataInput in, int format) throws IOException;
  }

  public static final Codec<Long> LONG =
      new Codec<>(Varints::write, (in, format) -> Varints.read(in));

  public static final Codec<String> STRING =
      new Codec<>(
          StringValue::writeString,
          (in, format) -> Objects.requireNonNull(StringValue.readString(in)));

  public static final Codec<byte[]> BYTES =
      new Codec<>(
          (bytes, out) -> {
            Varints.write(bytes.length, out);
            out.write(bytes);
          },
          (in, format) -> {
            byte[] bytes = new byte[Varints.readInt(in)];
            in.readFully(bytes);
            return bytes;
          });

  public void write(T value, DataOutput out) throws IOException {
    writer.write(value, out);
  }

  public T read(DataInput in, int format) throws IOException {
    return reader.read(in, format);
  }

  public void writeOptional(@Nullable T value, DataOutput out) throws IOException {
    out.writeBoolean(value != null);
    if (value != null) {
      write(value, out);
    }
  }

  public @Nullable T readOptional(DataInput in, int format) throws IOException {
    return in.readBoolean() ? read(in, format) : null;
  }

  /** Returns the codec of lists of such values. */
  public Codec<List<T>> list() {
    return new Codec<>(this::writeAll, this::readAll);
  }

  public void writeAll(Collection<T> values, DataOutput out) throws IOException {
    Varints.write(values.size(), out);
    for (T value : values) {
      write(value, out);
    }
  }

  public List<T> readAll(DataInput in, int format) throws IOException {
    List<T> values = new ArrayList<>();
    for (int left = Varints.readInt(in); left > 0; left--) {
      values.add(read(in, format));
    }
    return values;
  }
}
