package dev.lookback.state.value;

import dev.lookback.event.AllKeysReply;
import dev.lookback.state.codec.Codec;
import dev.lookback.state.codec.ReplyCodec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * What some keys add to the reply to a command for all keys. Parts name the key groups that are
 * done, and not subtasks, so that they stay true when the job is rescaled.
 *
 * @param number the command's number
 * @param replies what the keys have counted or listed since the last part
 * @param doneGroups the key groups all of whose keys have taken the command; it must not be changed
 * @param groupCount how many key groups there are
 */
public record ReplyPart<K>(
    long number, List<AllKeysReply<K>> replies, BitSet doneGroups, int groupCount) {
  public void write(TypeSerializer<K> keys, DataOutputView out) throws IOException {
    out.writeLong(number);
    out.writeInt(replies.size());
    for (AllKeysReply<K> reply : replies) {
      ReplyCodec.write(reply, keys, out);
    }
    Codec.BYTES.write(doneGroups.toByteArray(), out);
    out.writeInt(groupCount);
  }

  public static <K> ReplyPart<K> read(TypeSerializer<K> keys, DataInputView in, int format)
      throws IOException {
    long number = in.readLong();
    List<AllKeysReply<K>> replies = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      replies.add(ReplyCodec.read(keys, in, format));
    }
    return new ReplyPart<>(
        number, replies, BitSet.valueOf(Codec.BYTES.read(in, format)), in.readInt());
  }
}
