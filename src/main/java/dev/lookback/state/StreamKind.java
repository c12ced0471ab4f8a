package dev.lookback.state;

import static dev.lookback.state.codec.Codec.BYTES;
import static dev.lookback.state.codec.Codec.STRING;
import static dev.lookback.state.codec.EventCodecs.ORIGIN;
import static dev.lookback.state.codec.EventCodecs.REQUEST;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.state.codec.EventCodecs;
import dev.lookback.state.codec.ReplyCodec;
import dev.lookback.state.codec.ResultCodec;
import dev.lookback.state.value.NumberedCommand;
import dev.lookback.state.value.ReplyPart;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * The operator's streams, and how the elements of each are serialized. Snapshots hold the names of
 * these constants, so they must not be renamed.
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

  /**
   * The second input. Inside a job with commands for all keys, an element may also be a {@link
   * NumberedCommand}.
   */
  COMMANDS(Command.class) {
    @Override
    <K> void write(Object element, TypeSerializer<K> keys, DataOutputView out) throws IOException {
      out.writeBoolean(element instanceof NumberedCommand);
      if (element instanceof NumberedCommand numbered) {
        NumberedCommand.CODEC.write(numbered, out);
        return;
      }
      Command<K> command = (Command<K>) element;
      keys.serialize(command.key(), out);
      out.writeLong(command.timestamp());
      STRING.write(command.id(), out);
      REQUEST.write(command.request(), out);
      ORIGIN.write(command.origin(), out);
    }

    @Override
    <K> Object read(TypeSerializer<K> keys, DataInputView in, int format) throws IOException {
      if (format >= 2 && in.readBoolean()) {
        return NumberedCommand.CODEC.read(in, format);
      }
      return new Command<>(
          keys.deserialize(in),
          in.readLong(),
          STRING.read(in, format),
          REQUEST.read(in, format),
          ORIGIN.read(in, format));
    }
  },

  /** Commands for all keys, as the user gives them. */
  ALL_KEYS_COMMANDS(AllKeysCommand.class) {
    @Override
    <K> void write(Object element, TypeSerializer<K> keys, DataOutputView out) throws IOException {
      EventCodecs.ALL_KEYS_COMMAND.write((AllKeysCommand) element, out);
    }

    @Override
    <K> Object read(TypeSerializer<K> keys, DataInputView in, int format) throws IOException {
      return EventCodecs.ALL_KEYS_COMMAND.read(in, format);
    }
  },

  /** What the subtasks add to the replies to commands for all keys. */
  REPLY_PARTS(ReplyPart.class) {
    @Override
    <K> void write(Object element, TypeSerializer<K> keys, DataOutputView out) throws IOException {
      ((ReplyPart<K>) element).write(keys, out);
    }

    @Override
    <K> Object read(TypeSerializer<K> keys, DataInputView in, int format) throws IOException {
      return ReplyPart.read(keys, in, format);
    }
  },

  /** Those replies. */
  ALL_KEYS_REPLIES(AllKeysReply.class) {
    @Override
    <K> void write(Object element, TypeSerializer<K> keys, DataOutputView out) throws IOException {
      ReplyCodec.write((AllKeysReply<K>) element, keys, out);
    }

    @Override
    <K> Object read(TypeSerializer<K> keys, DataInputView in, int format) throws IOException {
      return ReplyCodec.read(keys, in, format);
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
