package dev.lookback.state.codec;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Hit;
import dev.lookback.match.count.Group;
import dev.lookback.match.count.GroupKey;
import dev.lookback.match.count.GroupStore;
import dev.lookback.match.count.Remembered;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** The codecs of the values in a {@link GroupStore}. */
public final class GroupCodecs {
  private static final Codec<Remembered.Shown> SHOWN =
      new Codec<>(
          (shown, out) -> {
            Varints.write(shown.outlivedBy(), out);
            EventCodecs.HIT.write(requireNonNull(shown.hit()), out);
          },
          (in, format) -> {
            int outlivedBy = Varints.readInt(in);
            Hit hit = EventCodecs.HIT.read(in, format);
            return new Remembered.Shown(hit.recordNumber(), hit.timestamp(), outlivedBy, hit);
          });

  private static final Codec<Remembered> REMEMBERED =
      new Codec<>(
          (remembered, out) -> {
            Varints.write(remembered.untimed(), out);
            writeDifferences(remembered.times(), out);
            writeDifferences(remembered.values(), out);
            SHOWN.writeAll(remembered.shown(), out);
          },
          (in, format) ->
              new Remembered(
                  Varints.readInt(in),
                  readDifferences(in),
                  readDifferences(in),
                  SHOWN.readAll(in, format)));

  private static final Codec<Group> GROUP =
      new Codec<>(
          (group, out) -> {
            Varints.write(group.touch(), out);
            Varints.write(group.heldBack(), out);
            writeTime(group.cooldownUntil(), out);
            writeTime(group.deadline(), out);
            REMEMBERED.write(group.remembered(), out);
            EventCodecs.GROUP.write(group.values(), out);
          },
          (in, format) ->
              new Group(
                  Varints.read(in),
                  Varints.read(in),
                  readTime(in),
                  readTime(in),
                  REMEMBERED.read(in, format),
                  EventCodecs.GROUP.read(in, format)));

  private static final Codec<GroupStore.Entry> ENTRY =
      new Codec<>(
          (entry, out) -> {
            out.writeLong(entry.priority());
            out.writeLong(entry.key().high());
            out.writeLong(entry.key().low());
            Varints.write(entry.child(), out);
          },
          (in, format) ->
              new GroupStore.Entry(
                  in.readLong(), new GroupKey(in.readLong(), in.readLong()), Varints.read(in)));

  public static final Codec<GroupStore.Stored> STORED =
      new Codec<>(
          (stored, out) -> {
            GROUP.write(stored.group(), out);
            out.writeBoolean(stored.isLasting());
            Varints.write(stored.byTouch(), out);
            writeTime(stored.bySpent(), out);
            writeTime(stored.byDeadline(), out);
          },
          (in, format) ->
              new GroupStore.Stored(
                  GROUP.read(in, format),
                  in.readBoolean(),
                  Varints.read(in),
                  readTime(in),
                  readTime(in)));

  public static final Codec<GroupStore.Node> NODE =
      new Codec<>(
          (node, out) -> {
            out.writeBoolean(node.isLeaf());
            ENTRY.writeAll(node.entries(), out);
          },
          (in, format) -> new GroupStore.Node(in.readBoolean(), ENTRY.readAll(in, format)));

  public static final Codec<GroupStore.Header> HEADER =
      new Codec<>(
          (header, out) -> {
            out.writeInt(header.size());
            out.writeLong(header.touches());
            out.writeLong(header.greatestTime());
            out.writeLong(header.nextNode());
            out.writeInt(header.lasting());
            out.writeLong(header.latestEnd());
            out.writeBoolean(header.wasOverLimit());
            out.writeLong(header.alertsSent());
          },
          (in, format) ->
              new GroupStore.Header(
                  in.readInt(),
                  in.readLong(),
                  in.readLong(),
                  in.readLong(),
                  in.readInt(),
                  in.readLong(),
                  in.readBoolean(),
                  in.readLong()));

  private GroupCodecs() {}

  /** The least and the greatest long, which both stand for no time at all, take one byte. */
  private static void writeTime(long time, DataOutput out) throws IOException {
    int extreme = time == Long.MIN_VALUE ? -1 : time == Long.MAX_VALUE ? 1 : 0;
    out.writeByte(extreme);
    if (extreme == 0) {
      Varints.write(time, out);
    }
  }

  private static long readTime(DataInput in) throws IOException {
    int extreme = in.readByte();
    return extreme == 0 ? Varints.read(in) : extreme < 0 ? Long.MIN_VALUE : Long.MAX_VALUE;
  }

  private static void writeDifferences(long[] values, DataOutput out) throws IOException {
    Varints.write(values.length, out);
    for (int i = 0; i < values.length; i++) {
      Varints.write(values[i] - (i == 0 ? 0 : values[i - 1]), out);
    }
  }

  private static long[] readDifferences(DataInput in) throws IOException {
    long[] values = new long[Varints.readInt(in)];
    for (int i = 0; i < values.length; i++) {
      values[i] = Varints.read(in) + (i == 0 ? 0 : values[i - 1]);
    }
    return values;
  }
}
