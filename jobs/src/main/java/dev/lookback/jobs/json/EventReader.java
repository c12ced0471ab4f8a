package dev.lookback.jobs.json;

import static dev.lookback.jobs.input.Suggestions.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.bytes.Utf8;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Command;
import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.time.EpochScale;
import dev.lookback.match.warning.Characters;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.input.CountingInputStream;
import org.apache.flink.configuration.MemorySize;
import org.jspecify.annotations.Nullable;

/**
 * Reads text records and commands from JSON. It checks only their form, and leaves it to the
 * operator to check what a command asks for.
 *
 * <p>The {@code read} methods return an {@link Event} for every input, good or bad. The other
 * methods are for callers that read JSON with other field names, such as a log shipper's. They
 * throw a {@link BadInputException}, whose message can serve as the reason of a rejection.
 */
public final class EventReader implements Serializable {
  /** The length of the longest key or id, in bytes of UTF-8. */
  public static final int MAX_NAME_BYTES = 1024;

  /** The reason for rejecting an object that is neither a record nor a command. */
  public static final String NO_TEXT = "a record needs \"text\" and a command needs \"op\"";

  private static final long serialVersionUID = 1;

  private static final List<String> OPS =
      List.of("query", "watch", "unwatch", "rules", "preview", "keys");
  private static final String[] ENVELOPE = {"op", "key", "allKeys", "ts", "id"};
  private static final List<String> QUERY = RequestJson.plus(RequestJson.QUERY_FIELDS, ENVELOPE);
  private static final List<String> WATCH = RequestJson.plus(RequestJson.RULE_FIELDS, ENVELOPE);

  private static final List<String> PREVIEW =
      RequestJson.plus(WATCH, RequestJson.QUERY_FIELDS.toArray(String[]::new));

  private final ZoneId zone;
  private final ObjectParser parser;
  private final EventLayout layout;

  /**
   * Creates a reader with the given size limits. It assumes the zone for timestamps that give none.
   */
  public EventReader(ZoneId zone, MemorySize maxRecord, MemorySize maxCommand) {
    this(zone, new ObjectParser(maxRecord, maxCommand), EventLayout.STANDARD);
  }

  private EventReader(ZoneId zone, ObjectParser parser, EventLayout layout) {
    this.zone = zone;
    this.parser = parser;
    this.layout = layout;
  }

  /** Returns a reader that also accepts records in this layout. */
  public EventReader withLayout(EventLayout other) {
    return new EventReader(zone, parser, other);
  }

  /**
   * Reads one event.
   *
   * @param timestamp the timestamp to use if the event has no {@code ts}
   * @param source where the input came from, which a rejection reports
   * @param habits takes the warnings about how times are written, which most likely hold for all
   *     events of the input. A command's origin has them too, with the command's other warnings.
   */
  public Event read(byte[] json, long timestamp, String source, Consumer<String> habits) {
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    try {
      parser.parse(json, object);
      return event(object, json.length, timestamp, source, json, habits);
    } catch (BadInputException e) {
      return rejected(object, e, origin(source, json));
    }
  }

  /**
   * Reads an event that may be too long to hold in memory, and stops as soon as it exceeds a limit.
   * The input is {@code head} followed by {@code rest}.
   */
  public Event read(
      byte[] head, InputStream rest, long timestamp, String source, Consumer<String> habits)
      throws IOException {
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    CountingInputStream json =
        new CountingInputStream(new SequenceInputStream(new ByteArrayInputStream(head), rest));
    try {
      parser.parse(json, object);
      return event(object, json.getByteCount(), timestamp, source, head, habits);
    } catch (BadInputException e) {
      return rejected(object, e, origin(source, head));
    }
  }

  /**
   * Parses any JSON object within the limits. Bytes that are not UTF-8 are preserved in its
   * strings, as {@link LosslessUtf8} describes.
   */
  public ObjectNode parse(byte[] json) {
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    parser.parse(json, object);
    return object;
  }

  /**
   * Reads a key or an id. It must be a non-empty string or a number, and a number is converted to
   * its digits.
   */
  public static String name(JsonNode value, String field) {
    if (value.isMissingNode() || value.isNull()) {
      throw new BadInputException(quote(field) + " is missing");
    }
    if (!value.isTextual() && !value.isNumber()) {
      throw JsonFields.wrong(field, "a string or a number", value);
    }
    return name(value.isBigDecimal() ? digits(value.decimalValue()) : value.asText(), field);
  }

  /**
   * Checks a key or an id, and returns it. If the name is in bytes, decode it with {@link
   * LosslessUtf8#decode}, so that invalid UTF-8 is detected.
   */
  public static String name(String name, String field) {
    if (name.isEmpty()) {
      throw new BadInputException(quote(field) + " is empty");
    }
    if (name.length() > MAX_NAME_BYTES || name.getBytes(UTF_8).length > MAX_NAME_BYTES) {
      throw new BadInputException(
          quote(field) + " is longer than the limit of " + MAX_NAME_BYTES + " bytes");
    }
    if (!Utf8.isValid(name)) {
      throw new BadInputException(quote(field) + " is not valid UTF-8");
    }
    return name;
  }

  /**
   * Reads an object that {@link #parse} has made of {@code json}, and that may have been changed.
   */
  public Event read(ObjectNode object, byte[] json, long timestamp, String source) {
    try {
      return event(object, json.length, timestamp, source, json, alsoInItsOrigin -> {});
    } catch (BadInputException e) {
      return rejected(object, e, origin(source, json));
    }
  }

  /** Returns the reader of times in this reader's zone. */
  public TimeReader times(EpochScale unit, Consumer<String> warnings) {
    return new TimeReader(zone, unit, warnings);
  }

  /** Reads a record's text from a string. */
  public byte[] text(JsonNode value, String field) {
    if (value.isMissingNode()) {
      throw new BadInputException(quote(field) + " is missing");
    }
    if (!value.isTextual()) {
      throw JsonFields.wrong(field, "a string", value);
    }
    byte[] text = LosslessUtf8.encode(value.textValue());
    parser.checkRecord(text.length);
    return text;
  }

  /** Returns an origin with an excerpt of the input. */
  public static Origin origin(String source, byte[] input) {
    int enough = Math.min(input.length, 4 * Origin.MAX_INPUT_CHARS);
    return new Origin(source, new String(input, 0, enough, UTF_8));
  }

  private Event event(
      ObjectNode object,
      long bytes,
      long fallback,
      String source,
      byte[] input,
      Consumer<String> habits) {
    if (!object.hasNonNull("op") || isShippersOp(object)) {
      return new Event.OfText(record(object, fallback, habits));
    }
    List<String> warnings = new ArrayList<>();
    JsonFields fields = JsonFields.ofJson(object).warningTo(warnings::add);
    TimeReader times = times(layout.unit(), habits.andThen(warnings::add));
    boolean isForAllKeys = fields.flag("allKeys", false);
    if (isForAllKeys && fields.has("key")) {
      throw new BadInputException("a command has either \"key\" or \"allKeys\", not both");
    }
    if (!isForAllKeys && fields.is("op", "keys")) {
      throw new BadInputException("\"keys\" needs \"allKeys\":true, and no \"key\"");
    }
    String key = isForAllKeys ? null : name(object.path("key"), "key");
    JsonNode time = object.path("ts");
    long timestamp = times.forCommand(time).eventTime(time, "ts", fallback);
    parser.checkCommand(bytes);
    Request request = request(fields, times);
    String id = name(object.path("id"), "id");
    if (request instanceof Rule || request instanceof Request.Unwatch) {
      Optional.ofNullable(Characters.oddName(id))
          .ifPresent(sentence -> warnings.add("id: " + sentence));
    }
    Origin origin = new Origin(source, origin(source, input).input(), warnings);
    return key == null
        ? new Event.OfAllKeys(new AllKeysCommand(timestamp, id, request, origin))
        : new Event.OfCommand(new Command<>(key, timestamp, id, requireNonNull(request), origin));
  }

  /** A shipper's record may have a field "op" of its own. */
  private boolean isShippersOp(ObjectNode object) {
    return !layout.textPath().equals(EventLayout.STANDARD.textPath())
        && EventLayout.isPresent(EventLayout.find(object, layout.textPath()));
  }

  private TextRecord<String> record(ObjectNode object, long fallback, Consumer<String> habits) {
    EventLayout paths = layout.orStandardFor(object);
    String key = name(EventLayout.find(object, paths.keyPath()), paths.keyPath());
    JsonNode time = EventLayout.find(object, paths.tsPath());
    long timestamp = times(paths.unit(), habits).eventTime(time, paths.tsPath(), fallback);
    JsonNode text = EventLayout.find(object, paths.textPath());
    if (text.isMissingNode() && paths.textPath().equals(EventLayout.STANDARD.textPath())) {
      throw new BadInputException(NO_TEXT);
    }
    if (!EventLayout.isPresent(time)) {
      paths.warnOfOtherTime(object, habits);
    }
    return new TextRecord<>(key, timestamp, text(text, paths.textPath()));
  }

  /** Returns what a command asks for, or null if that is the list of keys. */
  private static @Nullable Request request(JsonFields fields, TimeReader times) {
    String op = String.valueOf(fields.string("op"));
    switch (op) {
      case "query" -> {
        fields.refuseUnknown(QUERY, "a query");
        return RequestJson.readQuery(fields, times, false);
      }
      case "preview" -> {
        fields.refuseUnknown(PREVIEW, "a preview");
        return RequestJson.readQuery(fields, times, true);
      }
      case "watch" -> {
        fields.refuseUnknown(WATCH, "a watch");
        return RequestJson.readRule(fields);
      }
      case "unwatch", "rules", "keys" -> {
        fields.refuseUnknown(List.of(ENVELOPE), quote(op));
        return op.equals("keys")
            ? null
            : op.equals("rules") ? new Request.ListRules() : new Request.Unwatch();
      }
      default ->
          throw new BadInputException(
              "unknown \"op\" " + quote(op) + Suggestions.didYouMean(op, OPS));
    }
  }

  private static Event rejected(ObjectNode object, BadInputException fault, Origin origin) {
    return new Event.Rejected(
        new Rejection<>(
            nameOrNull(object, "key"),
            nameOrNull(object, "id"),
            String.valueOf(fault.getMessage()),
            origin));
  }

  private static @Nullable String nameOrNull(ObjectNode object, String field) {
    try {
      return name(object.path(field), field);
    } catch (BadInputException e) {
      return null;
    }
  }

  /**
   * Formats a number as a name. A whole number loses its fraction, so the 42.0 that a spreadsheet
   * writes is tenant 42. A number with a huge exponent keeps its exponent, because the digits would
   * be too many.
   */
  private static String digits(BigDecimal number) {
    if (Math.abs((long) number.scale()) > MAX_NAME_BYTES) {
      return number.toString();
    }
    BigDecimal shortest = number.stripTrailingZeros();
    return (shortest.scale() <= 0 ? shortest : number).toPlainString();
  }
}
