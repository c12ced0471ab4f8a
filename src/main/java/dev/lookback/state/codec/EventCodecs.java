package dev.lookback.state.codec;

import static dev.lookback.state.codec.Codec.BYTES;
import static dev.lookback.state.codec.Codec.STRING;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Filter;
import dev.lookback.event.Hit;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.match.pattern.CompiledFilter;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The codecs of the event types that occur both in state and in streams. */
public final class EventCodecs {
  private static final int QUERY_TAG = 0;
  private static final int RULE_TAG = 1;
  private static final int UNWATCH_TAG = 2;
  private static final int LIST_RULES_TAG = 3;

  private static final Codec<List<String>> STRINGS = STRING.list();

  private static final Codec<Literal> LITERAL =
      new Codec<>(
          (literal, out) -> BYTES.write(literal.bytes(), out),
          (in, format) -> Literal.of(BYTES.read(in, format)));

  private static final Codec<Duration> DURATION =
      new Codec<>(
          (duration, out) -> {
            Varints.write(duration.toSeconds(), out);
            Varints.write(duration.toNanosPart(), out);
          },
          (in, format) -> Duration.ofSeconds(Varints.read(in), Varints.read(in)));

  private static final Codec<Filter> FILTER = filterAt(1);

  private static final Codec<Match> MATCH =
      new Codec<>(
          (match, out) -> {
            LITERAL.writeAll(match.patterns(), out);
            LITERAL.writeAll(match.all(), out);
            LITERAL.writeAll(match.none(), out);
            STRING.writeOptional(match.regex(), out);
            out.writeBoolean(match.ignoreCase());
            FILTER.writeOptional(match.filter(), out);
          },
          (in, format) ->
              new Match(
                  LITERAL.readAll(in, format),
                  LITERAL.readAll(in, format),
                  LITERAL.readAll(in, format),
                  STRING.readOptional(in, format),
                  in.readBoolean(),
                  format < 2 ? null : FILTER.readOptional(in, format)));

  static final Codec<Map<String, String>> LABELS = mapOf(STRING);

  public static final Codec<Rule> RULE =
      new Codec<>(
          (rule, out) -> {
            MATCH.write(rule.match(), out);
            out.writeInt(rule.threshold());
            DURATION.writeOptional(rule.within(), out);
            DURATION.writeOptional(rule.cooldown(), out);
            DURATION.writeOptional(rule.absentFor(), out);
            out.writeBoolean(rule.lookback());
            LABELS.write(rule.labels(), out);
            STRINGS.write(rule.groupBy(), out);
            STRING.writeOptional(rule.distinct(), out);
            STRING.writeOptional(rule.description(), out);
          },
          (in, format) ->
              new Rule(
                  MATCH.read(in, format),
                  in.readInt(),
                  DURATION.readOptional(in, format),
                  DURATION.readOptional(in, format),
                  DURATION.readOptional(in, format),
                  in.readBoolean(),
                  LABELS.read(in, format),
                  format < 2 ? List.of() : STRINGS.read(in, format),
                  format < 2 ? null : STRING.readOptional(in, format),
                  format < 3 ? null : STRING.readOptional(in, format)));

  private static final Codec<Query> QUERY =
      new Codec<>(
          (query, out) -> {
            MATCH.write(query.match(), out);
            out.writeLong(query.limit());
            out.writeLong(query.since());
            out.writeLong(query.until());
            out.writeInt(query.context());
            out.writeBoolean(query.atEnd());
            STRINGS.write(query.groupBy(), out);
            DURATION.writeOptional(query.histogram(), out);
            RULE.writeOptional(query.preview(), out);
          },
          (in, format) ->
              new Query(
                  MATCH.read(in, format),
                  in.readLong(),
                  in.readLong(),
                  in.readLong(),
                  in.readInt(),
                  in.readBoolean(),
                  format < 2 ? List.of() : STRINGS.read(in, format),
                  format < 2 ? null : DURATION.readOptional(in, format),
                  format < 2 ? null : RULE.readOptional(in, format)));

  public static final Codec<Map<String, Rule>> RULES = mapOf(RULE);

  public static final Codec<Request> REQUEST =
      new Codec<>(EventCodecs::writeRequest, EventCodecs::readRequest);

  public static final Codec<Origin> ORIGIN =
      new Codec<>(
          (origin, out) -> {
            STRING.write(origin.source(), out);
            STRING.write(origin.input(), out);
            STRINGS.write(origin.warnings(), out);
          },
          (in, format) ->
              new Origin(
                  STRING.read(in, format),
                  STRING.read(in, format),
                  format < 3 ? List.of() : STRINGS.read(in, format)));

  public static final Codec<Hit> HIT =
      new Codec<>(
          (hit, out) -> {
            Varints.write(hit.offset(), out);
            Varints.write(hit.length(), out);
            Varints.write(hit.timestamp(), out);
            Varints.write(hit.recordNumber(), out);
            STRING.write(hit.record(), out);
            STRINGS.writeOptional(hit.before(), out);
            STRINGS.writeOptional(hit.after(), out);
          },
          (in, format) ->
              new Hit(
                  Varints.read(in),
                  Varints.readInt(in),
                  Varints.read(in),
                  Varints.read(in),
                  STRING.read(in, format),
                  STRINGS.readOptional(in, format),
                  STRINGS.readOptional(in, format)));

  /** The values of a group, in their order. */
  public static final Codec<Map<String, @Nullable String>> GROUP =
      new Codec<>(EventCodecs::writeGroup, EventCodecs::readGroup);

  public static final Codec<AllKeysCommand> ALL_KEYS_COMMAND =
      new Codec<>(
          (command, out) -> {
            out.writeLong(command.timestamp());
            STRING.write(command.id(), out);
            REQUEST.writeOptional(command.request(), out);
            ORIGIN.write(command.origin(), out);
          },
          (in, format) ->
              new AllKeysCommand(
                  in.readLong(),
                  STRING.read(in, format),
                  REQUEST.readOptional(in, format),
                  ORIGIN.read(in, format)));

  private EventCodecs() {}

  /**
   * Writes one level more than the operator accepts, and no further. A deeper filter is then still
   * rejected, and cannot overflow the stack here.
   */
  private static void writeFilter(Filter filter, int depth, DataOutput out) throws IOException {
    STRING.write(filter.operator(), out);
    STRING.writeOptional(filter.field(), out);
    STRINGS.write(filter.values(), out);
    filterAt(depth + 1)
        .writeAll(depth > CompiledFilter.MAX_DEPTH ? List.of() : filter.parts(), out);
  }

  private static Codec<Filter> filterAt(int depth) {
    return new Codec<>((filter, out) -> writeFilter(filter, depth, out), EventCodecs::readFilter);
  }

  private static Filter readFilter(DataInput in, int format) throws IOException {
    return new Filter(
        STRING.read(in, format),
        STRING.readOptional(in, format),
        STRINGS.read(in, format),
        FILTER.readAll(in, format));
  }

  private static void writeGroup(Map<String, @Nullable String> group, DataOutput out)
      throws IOException {
    STRING.writeAll(group.keySet(), out);
    for (String name : group.keySet()) {
      STRING.writeOptional(group.get(name), out);
    }
  }

  private static Map<String, @Nullable String> readGroup(DataInput in, int format)
      throws IOException {
    Map<String, @Nullable String> group = new LinkedHashMap<>();
    for (String name : STRING.readAll(in, format)) {
      group.put(name, STRING.readOptional(in, format));
    }
    return group;
  }

  private static void writeRequest(Request request, DataOutput out) throws IOException {
    if (request instanceof Query query) {
      out.writeByte(QUERY_TAG);
      QUERY.write(query, out);
    } else if (request instanceof Rule rule) {
      out.writeByte(RULE_TAG);
      RULE.write(rule, out);
    } else {
      out.writeByte(request instanceof Request.Unwatch ? UNWATCH_TAG : LIST_RULES_TAG);
    }
  }

  private static Request readRequest(DataInput in, int format) throws IOException {
    int tag = in.readByte();
    return switch (tag) {
      case QUERY_TAG -> QUERY.read(in, format);
      case RULE_TAG -> RULE.read(in, format);
      case UNWATCH_TAG -> new Request.Unwatch();
      case LIST_RULES_TAG -> new Request.ListRules();
      default -> throw StateFormat.corrupt("command", "unknown kind " + tag);
    };
  }

  private static <V> Codec<Map<String, V>> mapOf(Codec<V> values) {
    Codec<Map.Entry<String, V>> entries =
        new Codec<>(
            (entry, out) -> {
              STRING.write(entry.getKey(), out);
              values.write(entry.getValue(), out);
            },
            (in, format) -> Map.entry(STRING.read(in, format), values.read(in, format)));
    return new Codec<>(
        (map, out) -> entries.writeAll(map.entrySet(), out),
        (in, format) -> {
          Map<String, V> map = new TreeMap<>();
          entries.readAll(in, format).forEach(entry -> map.put(entry.getKey(), entry.getValue()));
          return map;
        });
  }
}
