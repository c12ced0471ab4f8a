package dev.lookback.state.codec;

import static dev.lookback.state.codec.Codec.LONG;
import static dev.lookback.state.codec.Codec.STRING;
import static dev.lookback.state.codec.EventCodecs.GROUP;
import static dev.lookback.state.codec.EventCodecs.HIT;
import static dev.lookback.state.codec.EventCodecs.LABELS;
import static dev.lookback.state.codec.EventCodecs.ORIGIN;
import static dev.lookback.state.codec.EventCodecs.RULE;
import static java.util.Objects.requireNonNull;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Breakdown;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.RuleList;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** Serializes a result as its key and id, a tag for its type, and the fields of that type. */
public final class ResultCodec {
  private static final int ANSWER = 0;
  private static final int ALERT = 1;
  private static final int ACK = 2;
  private static final int RULE_LIST = 3;
  private static final int REJECTION = 4;

  static final Codec<RuleList.Entry> ENTRY =
      new Codec<>(
          (entry, out) -> {
            STRING.write(entry.id(), out);
            RULE.write(entry.rule(), out);
            out.writeBoolean(entry.shared());
          },
          (in, format) ->
              new RuleList.Entry(STRING.read(in, format), RULE.read(in, format), in.readBoolean()));

  private static final Codec<List<Breakdown.GroupCount>> GROUP_COUNTS =
      new Codec<Breakdown.GroupCount>(
              (each, out) -> {
                GROUP.write(each.group(), out);
                LONG.write(each.count(), out);
              },
              (in, format) ->
                  new Breakdown.GroupCount(GROUP.read(in, format), LONG.read(in, format)))
          .list();

  private static final Codec<List<Breakdown.Bucket>> BUCKETS =
      new Codec<Breakdown.Bucket>(
              (each, out) -> {
                LONG.write(each.timestamp(), out);
                LONG.write(each.count(), out);
              },
              (in, format) -> new Breakdown.Bucket(LONG.read(in, format), LONG.read(in, format)))
          .list();

  private static final Codec<List<Breakdown.PreviewedAlert>> PREVIEWED =
      new Codec<Breakdown.PreviewedAlert>(
              (each, out) -> {
                LONG.write(each.timestamp(), out);
                LONG.write(each.firings(), out);
                GROUP.write(each.group(), out);
              },
              (in, format) ->
                  new Breakdown.PreviewedAlert(
                      LONG.read(in, format), LONG.read(in, format), GROUP.read(in, format)))
          .list();

  private static final Codec<Breakdown> BREAKDOWN =
      new Codec<>(
          (breakdown, out) -> {
            LONG.writeOptional(breakdown.groupCount(), out);
            GROUP_COUNTS.writeOptional(breakdown.groups(), out);
            BUCKETS.writeOptional(breakdown.histogram(), out);
            LONG.writeOptional(breakdown.alertCount(), out);
            PREVIEWED.writeOptional(breakdown.alerts(), out);
          },
          (in, format) ->
              new Breakdown(
                  LONG.readOptional(in, format),
                  GROUP_COUNTS.readOptional(in, format),
                  BUCKETS.readOptional(in, format),
                  LONG.readOptional(in, format),
                  PREVIEWED.readOptional(in, format)));

  private ResultCodec() {}

  public static <K> void write(Result<K> result, TypeSerializer<K> keys, DataOutputView out)
      throws IOException {
    out.writeBoolean(result.key() != null);
    if (result.key() != null) {
      keys.serialize(result.key(), out);
    }
    STRING.writeOptional(result.id(), out);
    if (result instanceof Answer<K> answer) {
      out.writeByte(ANSWER);
      out.writeLong(answer.windowStart());
      out.writeLong(answer.windowEnd());
      LONG.writeOptional(answer.windowStartTimestamp(), out);
      out.writeLong(answer.count());
      out.writeBoolean(answer.truncated());
      out.writeBoolean(answer.more());
      HIT.writeAll(answer.hits(), out);
      LONG.writeOptional(answer.windowEndTimestamp(), out);
      LONG.writeOptional(answer.upTo(), out);
      BREAKDOWN.write(answer.breakdown(), out);
      STRING.writeAll(answer.warnings(), out);
    } else if (result instanceof Alert<K> alert) {
      out.writeByte(ALERT);
      STRING.write(alert.alertId(), out);
      out.writeLong(alert.timestamp());
      out.writeLong(alert.firings());
      out.writeBoolean(alert.lookback());
      LONG.writeOptional(alert.windowStartTimestamp(), out);
      LABELS.write(alert.labels(), out);
      HIT.writeAll(alert.hits(), out);
      GROUP.write(alert.group(), out);
      STRING.writeOptional(alert.description(), out);
    } else if (result instanceof RuleList<K> list) {
      out.writeByte(RULE_LIST);
      out.writeBoolean(list.more());
      ENTRY.writeAll(list.rules(), out);
    } else if (result instanceof Rejection<K> rejection) {
      out.writeByte(REJECTION);
      STRING.write(rejection.reason(), out);
      ORIGIN.write(rejection.origin(), out);
    } else {
      out.writeByte(ACK);
      STRING.writeAll(((Ack<K>) result).warnings(), out);
    }
  }

  public static <K> Result<K> read(TypeSerializer<K> keys, DataInputView in, int format)
      throws IOException {
    K key = in.readBoolean() ? keys.deserialize(in) : null;
    String id = STRING.readOptional(in, format);
    int tag = in.readByte();
    return tag == REJECTION
        ? new Rejection<>(key, id, STRING.read(in, format), ORIGIN.read(in, format))
        : read(tag, requireNonNull(key), requireNonNull(id), in, format);
  }

  private static <K> Result<K> read(int tag, K key, String id, DataInputView in, int format)
      throws IOException {
    return switch (tag) {
      case ANSWER ->
          new Answer<>(
              key,
              id,
              in.readLong(),
              in.readLong(),
              LONG.readOptional(in, format),
              in.readLong(),
              in.readBoolean(),
              in.readBoolean(),
              HIT.readAll(in, format),
              format < 2 ? null : LONG.readOptional(in, format),
              format < 2 ? null : LONG.readOptional(in, format),
              format < 2 ? Breakdown.NONE : BREAKDOWN.read(in, format),
              format < 3 ? List.of() : STRING.readAll(in, format));
      case ALERT ->
          new Alert<>(
              key,
              id,
              STRING.read(in, format),
              in.readLong(),
              in.readLong(),
              in.readBoolean(),
              LONG.readOptional(in, format),
              LABELS.read(in, format),
              HIT.readAll(in, format),
              format < 2
                  ? Collections.<String, @Nullable String>emptyMap()
                  : GROUP.read(in, format),
              format < 3 ? null : STRING.readOptional(in, format));
      case RULE_LIST -> new RuleList<>(key, id, in.readBoolean(), ENTRY.readAll(in, format));
      case ACK -> new Ack<>(key, id, format < 2 ? List.of() : STRING.readAll(in, format));
      default -> throw StateFormat.corrupt("result", "unknown kind " + tag);
    };
  }
}
