package dev.lookback.state;

import static dev.lookback.state.codec.Codec.BYTES;
import static dev.lookback.state.codec.Codec.LONG;
import static dev.lookback.state.codec.Codec.STRING;
import static dev.lookback.state.codec.EventCodecs.ORIGIN;
import static dev.lookback.state.codec.EventCodecs.REQUEST;

import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.rule.RuleStore.Progress;
import dev.lookback.state.codec.Codec;
import dev.lookback.state.codec.EventCodecs;
import dev.lookback.state.codec.StateFormat;
import dev.lookback.state.value.Chunk;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.KeyHeader;
import dev.lookback.state.value.SubtaskHeader;
import dev.lookback.state.value.TextHeader;
import java.io.IOException;
import java.util.List;

/** One of the operator's states: its name in snapshots and the bytes of its immutable values. */
public record StateKind<T>(String name, Codec<T> codec) {
  private static final Codec<KeyEvent.StoredRecord> RECORD =
      new Codec<>(
          (record, out) -> {
            out.writeLong(record.timestamp());
            BYTES.write(record.framed(), out);
          },
          in -> new KeyEvent.StoredRecord(in.readLong(), BYTES.read(in)));

  private static final Codec<KeyEvent.StoredCommand> COMMAND =
      new Codec<>(
          (command, out) -> {
            out.writeLong(command.timestamp());
            STRING.write(command.id(), out);
            REQUEST.write(command.request(), out);
            ORIGIN.write(command.origin(), out);
          },
          in ->
              new KeyEvent.StoredCommand(
                  in.readLong(), STRING.read(in), REQUEST.read(in), ORIGIN.read(in)));

  public static final StateKind<KeyHeader> KEY_HEADER =
      of(
          "lookback-key",
          (header, out) -> {
            out.writeLong(header.createdAt());
            out.writeLong(header.alerts());
            out.writeLong(header.sharedRules());
            out.writeLong(header.idleSince());
            out.writeLong(header.timerAt());
          },
          in ->
              new KeyHeader(
                  in.readLong(), in.readLong(), in.readLong(), in.readLong(), in.readLong()));

  public static final StateKind<TextHeader> TEXT_HEADER =
      of("lookback-text", TextHeader::write, TextHeader::read);

  public static final StateKind<Chunk> CHUNKS = of("lookback-chunks", Chunk::write, Chunk::read);
  public static final StateKind<KeyEvent.StoredRecord> OPEN_CHUNK =
      new StateKind<>("lookback-tail", RECORD);
  public static final StateKind<Rule> RULES = new StateKind<>("lookback-rules", EventCodecs.RULE);
  public static final StateKind<Hit> REMEMBERED =
      new StateKind<>("lookback-remembered", EventCodecs.HIT);
  public static final StateKind<KeyEvent.StoredCommand> AT_END =
      new StateKind<>("lookback-at-end", COMMAND);

  public static final StateKind<Progress> PROGRESS =
      of(
          "lookback-progress",
          (progress, out) -> {
            out.writeLong(progress.heldBack());
            out.writeLong(progress.cooldownUntil());
            out.writeLong(progress.deadline());
            out.writeInt(progress.unlisted());
          },
          in -> new Progress(in.readLong(), in.readLong(), in.readLong(), in.readInt()));

  public static final StateKind<DelayedQuery> DELAYED =
      of(
          "lookback-delayed",
          (query, out) -> {
            COMMAND.write(query.command(), out);
            out.writeLong(query.windowStart());
            out.writeLong(query.windowEnd());
            out.writeLong(query.lastRecord());
            out.writeLong(query.dueAt());
          },
          in ->
              new DelayedQuery(
                  COMMAND.read(in), in.readLong(), in.readLong(), in.readLong(), in.readLong()));

  public static final StateKind<KeyEvent> BUFFER =
      of(
          "lookback-buffer",
          (event, out) -> {
            out.writeBoolean(event instanceof KeyEvent.StoredRecord);
            if (event instanceof KeyEvent.StoredRecord record) {
              RECORD.write(record, out);
            } else {
              COMMAND.write((KeyEvent.StoredCommand) event, out);
            }
          },
          in -> in.readBoolean() ? RECORD.read(in) : COMMAND.read(in));

  public static final StateKind<SubtaskHeader> SUBTASK =
      of(
          "lookback-subtask",
          (header, out) -> {
            STRING.write(header.framing().name(), out);
            out.writeLong(header.lastEventTime());
            out.writeLong(header.forgottenThrough());
            out.writeLong(header.watermark());
          },
          in ->
              new SubtaskHeader(
                  Framing.valueOf(STRING.read(in)), in.readLong(), in.readLong(), in.readLong()));

  public static final StateKind<List<Long>> SHARED_RULE_SETS =
      of("lookback-shared-rule-sets", LONG::writeAll, LONG::readAll);

  private static final List<StateKind<?>> ALL =
      List.of(
          KEY_HEADER,
          TEXT_HEADER,
          CHUNKS,
          OPEN_CHUNK,
          RULES,
          REMEMBERED,
          AT_END,
          PROGRESS,
          DELAYED,
          BUFFER,
          SUBTASK,
          SHARED_RULE_SETS);

  static StateKind<?> named(String name) throws IOException {
    for (StateKind<?> kind : ALL) {
      if (kind.name.equals(name)) {
        return kind;
      }
    }
    throw StateFormat.corrupt(name, "no state has this name");
  }

  public StateSerializer<T> serializer() {
    return new StateSerializer<>(this);
  }

  private static <T> StateKind<T> of(String name, Codec.Writer<T> writer, Codec.Reader<T> reader) {
    return new StateKind<>(name, new Codec<>(writer, reader));
  }
}
