package dev.lookback.state;

import dev.lookback.state.codec.Codec;
import dev.lookback.state.codec.EventCodecs;
import dev.lookback.state.codec.StateFormat;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.Waiting;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** Serializes a {@link Waiting} as its stamp, a tag for its type, and the fields of that type. */
record WaitingCodec(Codec<KeyEvent> events, Codec<DelayedQuery> queries) {
  private static final int EVENT = 0;
  private static final int TIME = 1;
  private static final int REFUSAL = 2;
  private static final int DUE_QUERY = 3;
  private static final int ALL_KEYS = 4;

  Codec<Waiting> codec() {
    return new Codec<>(this::write, this::read);
  }

  private void write(Waiting waiting, DataOutput out) throws IOException {
    Codec.LONG.writeOptional(waiting.stamp(), out);
    if (waiting instanceof Waiting.Event event) {
      out.writeByte(EVENT);
      events.write(event.event(), out);
      out.writeLong(event.now());
      out.writeLong(event.watermark());
      out.writeLong(event.allKeysThrough());
    } else if (waiting instanceof Waiting.AllKeys command) {
      out.writeByte(ALL_KEYS);
      out.writeLong(command.number());
      out.writeLong(command.watermark());
    } else if (waiting instanceof Waiting.Time time) {
      out.writeByte(TIME);
      out.writeLong(time.time());
      out.writeLong(time.watermark());
    } else if (waiting instanceof Waiting.Refusal refusal) {
      out.writeByte(REFUSAL);
      Codec.STRING.write(refusal.reason(), out);
      EventCodecs.ORIGIN.write(refusal.origin(), out);
    } else if (waiting instanceof Waiting.DueQuery due) {
      out.writeByte(DUE_QUERY);
      queries.write(due.query(), out);
      out.writeLong(due.partsSent());
      out.writeLong(due.allKeysNumber());
    }
  }

  private Waiting read(DataInput in, int format) throws IOException {
    Long stamp = Codec.LONG.readOptional(in, format);
    int tag = in.readByte();
    return switch (tag) {
      case EVENT ->
          new Waiting.Event(
              events.read(in, format), in.readLong(), in.readLong(), in.readLong(), stamp);
      case ALL_KEYS -> new Waiting.AllKeys(in.readLong(), in.readLong(), stamp);
      case TIME -> new Waiting.Time(in.readLong(), in.readLong());
      case REFUSAL ->
          new Waiting.Refusal(
              Codec.STRING.read(in, format), EventCodecs.ORIGIN.read(in, format), stamp);
      case DUE_QUERY ->
          new Waiting.DueQuery(queries.read(in, format), in.readLong(), in.readLong(), stamp);
      default -> throw StateFormat.corrupt("waiting work", "unknown kind " + tag);
    };
  }
}
