package dev.lookback.state;

import static dev.lookback.state.codec.Codec.BYTES;
import static dev.lookback.state.codec.Codec.STRING;
import static dev.lookback.state.codec.EventCodecs.ORIGIN;
import static dev.lookback.state.codec.EventCodecs.REQUEST;

import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.state.codec.ResultCodec;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * The operator's three streams, and how the elements of each are serialized. Snapshots hold the
 * names of these constants, so they must not be renamed.
 */
@SuppressWarnings("unchecked") // An element's key has the type of the key serializer.
public enum StreamKind {
  /** The first input. */
  TEXT_RECORDS(TextRecord.class) {
    @Override
    <K> void write(Object element, TypeSerializer<K> keys, DataOutputView out) throws IOException {
      TextRecord<K> record = (TextRecord<K>) element;
      keys.serialize(record.key(), out);
      out.writeLong(record.timestamp());
      BYTES.write(record.text(), out);
    }

    @Override
    <K> Object read(TypeSerializer<K> keys, DataInputView in, int format) throws IOException {
      return new TextRecord<>(keys.deserialize(in), in.readLong(), BYTES.read(in, format));
    }
  },

  /** The second input. */
  COMMANDS(Command.class) {
    @Override
    <K> void write(Object element, TypeSerializer<K> keys, DataOutputView out) throws IOException {
      Command<K> command = (Command<K>) element;
      keys.serialize(command.key(), out);
      out.writeLong(command.timestamp());
      STRING.write(command.id(), out);
      REQUEST.write(command.request(), out);
      ORIGIN.write(command.origin(), out);
    }

    @Override
    <K> Object read(TypeSerializer<K> keys, DataInputView in, int format) throws IOException {
      return new Command<>(
          keys.deserialize(in),
          in.readLong(),
          STRING.read(in, format),
          REQUEST.read(in, format),
          ORIGIN.read(in, format));
    }
  },

  /** The output. */
  RESULTS(Result.class) {
    @Override
    <K> void write(Object element, TypeSerializer<K> keys, DataOutputView out) throws IOException {
      ResultCodec.write((Result<K>) element, keys, out);
    }

    @Override
    <K> Object read(TypeSerializer<K> keys, DataInputView in, int format) throws IOException {
      return ResultCodec.read(keys, in, format);
    }
  };

  final Class<?> elementClass;

  StreamKind(Class<?> elementClass) {
    this.elementClass = elementClass;
  }

  abstract <K> void write(Object element, TypeSerializer<K> keys, DataOutputView out)
      throws IOException;

  abstract <K> Object read(TypeSerializer<K> keys, DataInputView in, int format) throws IOException;
}
