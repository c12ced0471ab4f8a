package dev.lookback.state;

import static dev.lookback.state.codec.Codec.BYTES;
import static dev.lookback.state.codec.Codec.LONG;
import static dev.lookback.state.codec.Codec.STRING;
import static dev.lookback.state.codec.EventCodecs.ORIGIN;
import static dev.lookback.state.codec.EventCodecs.REQUEST;

import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.count.GroupStore;
import dev.lookback.match.rule.RuleCosts;
import dev.lookback.match.rule.RuleStore.Progress;
import dev.lookback.state.codec.Codec;
import dev.lookback.state.codec.EventCodecs;
import dev.lookback.state.codec.GroupCodecs;
import dev.lookback.state.codec.StateFormat;
import dev.lookback.state.value.AllKeysSnapshot;
import dev.lookback.state.value.ChunkSummary;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.KeyHeader;
import dev.lookback.state.value.PackedChunk;
import dev.lookback.state.value.ReleaseCursor;
import dev.lookback.state.value.SubtaskHeader;
import dev.lookback.state.value.TextHeader;
import dev.lookback.state.value.Waiting;
import java.io.IOException;
import java.util.List;

/**
 * Describes one of the operator's Flink states: its name, and how its values are serialized. The
 * values are immutable.
 *
 * @param name its name in snapshots, which never changes
 * @param lastChangedIn the latest format version that changed the bytes of its values, or of any
 *     part of them. On restore, Flink migrates the state only if it was written in an earlier
 *     format.
 * @param codec writes and reads its values
 */
public record StateKind<T>(String name, int lastChangedIn, Codec<T> codec) {
  private static final Codec<KeyEvent.StoredRecord> RECORD =
      new Codec<>(
          (record, out) -> {
            out.writeLong(record.timestamp());
            BYTES.write(record.framed(), out);
          },
          (in, format) -> new KeyEvent.StoredRecord(in.readLong(), BYTES.read(in, format)));

  private static final Codec<KeyEvent.StoredCommand> COMMAND =
      new Codec<>(
          (command, out) -> {
            out.writeLong(command.timestamp());
            STRING.write(command.id(), out);
            REQUEST.write(command.request(), out);
            ORIGIN.write(command.origin(), out);
          },
          (in, format) ->
              new KeyEvent.StoredCommand(
                  in.readLong(),
                  STRING.read(in, format),
                  REQUEST.read(in, format),
                  ORIGIN.read(in, format)));

  public static final StateKind<KeyHeader> KEY_HEADER =
      of(
          "lookback-key",
          2,
          (header, out) -> {
            out.writeLong(header.createdAt());
            out.writeLong(header.alerts());
            out.writeLong(header.sharedRules());
            out.writeLong(header.idleSince());
            out.writeLong(header.timerAt());
            out.writeLong(header.allKeysThrough());
          },
          (in, format) ->
              new KeyHeader(
                  in.readLong(),
                  in.readLong(),
                  in.readLong(),
                  in.readLong(),
                  in.readLong(),
                  format < 2 ? 0 : in.readLong()));

  public static final StateKind<TextHeader> TEXT_HEADER =
      of("lookback-text", 1, TextHeader::write, (in, format) -> TextHeader.read(in));

  public static final StateKind<PackedChunk> CHUNKS =
      of("lookback-chunks", 2, PackedChunk::write, PackedChunk::read);

  /** A chunk that was written in format 1 has no summary until a search needs one. */
  public static final StateKind<ChunkSummary> SUMMARIES =
      of("lookback-summaries", 2, ChunkSummary::write, ChunkSummary::read);

  /** The records of the chunk that is being filled. Savepoints know it as "lookback-tail". */
  public static final StateKind<KeyEvent.StoredRecord> OPEN_CHUNK =
      new StateKind<>("lookback-tail", 1, RECORD);

  public static final StateKind<Rule> RULES =
      new StateKind<>("lookback-rules", 3, EventCodecs.RULE);
  public static final StateKind<Hit> REMEMBERED =
      new StateKind<>("lookback-remembered", 1, EventCodecs.HIT);
  public static final StateKind<KeyEvent.StoredCommand> AT_END =
      new StateKind<>("lookback-at-end", 3, COMMAND);

  public static final StateKind<Progress> PROGRESS =
      of(
          "lookback-progress",
          2,
          (progress, out) -> {
            out.writeLong(progress.heldBack());
            out.writeLong(progress.cooldownUntil());
            out.writeLong(progress.deadline());
            out.writeInt(progress.unlisted());
            out.writeBoolean(progress.hasGroups());
          },
          (in, format) ->
              new Progress(
                  in.readLong(),
                  in.readLong(),
                  in.readLong(),
                  in.readInt(),
                  format >= 2 && in.readBoolean()));

  public static final StateKind<RuleCosts.Cost> RULE_COSTS =
      of(
          "lookback-rule-costs",
          2,
          (cost, out) -> {
            out.writeLong(cost.debt());
            out.writeLong(cost.offset());
            out.writeInt(cost.reportedAt());
            out.writeBoolean(cost.isSuspended());
          },
          (in, format) ->
              new RuleCosts.Cost(in.readLong(), in.readLong(), in.readInt(), in.readBoolean()));

  public static final StateKind<DelayedQuery> DELAYED =
      of(
          "lookback-delayed",
          3,
          (query, out) -> {
            COMMAND.write(query.command(), out);
            out.writeLong(query.windowStart());
            out.writeLong(query.windowEnd());
            out.writeLong(query.lastRecord());
            out.writeLong(query.dueAt());
            out.writeLong(query.upTo());
          },
          (in, format) ->
              new DelayedQuery(
                  COMMAND.read(in, format),
                  in.readLong(),
                  in.readLong(),
                  in.readLong(),
                  in.readLong(),
                  format < 2 ? Long.MIN_VALUE : in.readLong()));

  public static final StateKind<KeyEvent> BUFFER =
      of(
          "lookback-buffer",
          3,
          (event, out) -> {
            out.writeBoolean(event instanceof KeyEvent.StoredRecord);
            if (event instanceof KeyEvent.StoredRecord record) {
              RECORD.write(record, out);
            } else {
              COMMAND.write((KeyEvent.StoredCommand) event, out);
            }
          },
          (in, format) -> in.readBoolean() ? RECORD.read(in, format) : COMMAND.read(in, format));

  /** What a key has yet to do, in order. It is written only for snapshots. */
  public static final StateKind<Waiting> WAITING =
      new StateKind<>(
          "lookback-waiting", 3, new WaitingCodec(BUFFER.codec(), DELAYED.codec()).codec());

  /** How far the buffered events of one time have been released, if only some of them have. */
  public static final StateKind<ReleaseCursor> RELEASING =
      of(
          "lookback-releasing",
          2,
          (cursor, out) -> {
            out.writeInt(cursor.unseen());
            out.writeInt(cursor.firstCommand());
          },
          (in, format) -> new ReleaseCursor(in.readInt(), in.readInt()));

  public static final StateKind<SubtaskHeader> SUBTASK =
      of(
          "lookback-subtask",
          1,
          (header, out) -> {
            STRING.write(header.framing().name(), out);
            out.writeLong(header.lastEventTime());
            out.writeLong(header.forgottenThrough());
            out.writeLong(header.watermark());
          },
          (in, format) ->
              new SubtaskHeader(
                  Framing.valueOf(STRING.read(in, format)),
                  in.readLong(),
                  in.readLong(),
                  in.readLong()));

  /** For each set of shared rules that the job has run with, the fingerprints of its rules. */
  public static final StateKind<List<Long>> SHARED_RULE_SETS =
      of("lookback-shared-rule-sets", 1, LONG::writeAll, LONG::readAll);

  public static final StateKind<GroupStore.Stored> GROUPS =
      new StateKind<>("lookback-groups", 2, GroupCodecs.STORED);

  public static final StateKind<GroupStore.Node> GROUP_QUEUES =
      new StateKind<>("lookback-group-queues", 2, GroupCodecs.NODE);

  public static final StateKind<GroupStore.Header> GROUP_HEADERS =
      new StateKind<>("lookback-group-headers", 2, GroupCodecs.HEADER);

  /** The rules that commands for all keys have added. Each subtask has a copy. */
  public static final StateKind<AllKeysSnapshot> ALL_KEYS_RULES =
      new StateKind<>("lookback-all-keys-rules", 3, AllKeysSnapshot.CODEC);

  /** The commands for all keys that each subtask has not finished. */
  public static final StateKind<AllKeysSnapshot> ALL_KEYS_OPEN =
      new StateKind<>("lookback-all-keys-open", 3, AllKeysSnapshot.CODEC);

  private static final List<StateKind<?>> ALL =
      List.of(
          GROUPS,
          GROUP_QUEUES,
          GROUP_HEADERS,
          ALL_KEYS_RULES,
          ALL_KEYS_OPEN,
          KEY_HEADER,
          TEXT_HEADER,
          CHUNKS,
          SUMMARIES,
          OPEN_CHUNK,
          RULES,
          REMEMBERED,
          AT_END,
          PROGRESS,
          RULE_COSTS,
          DELAYED,
          WAITING,
          BUFFER,
          RELEASING,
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

  /** Returns a serializer for the current format. */
  public StateSerializer<T> serializer() {
    return new StateSerializer<>(this, StateFormat.VERSION);
  }

  private static <T> StateKind<T> of(
      String name, int lastChangedIn, Codec.Writer<T> writer, Codec.Reader<T> reader) {
    return new StateKind<>(name, lastChangedIn, new Codec<>(writer, reader));
  }
}
