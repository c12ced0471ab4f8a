package dev.lookback.jobs.time;

import static dev.lookback.jobs.input.Suggestions.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the time of a JSON line in the fields where loggers put it. */
public final class JsonTimes {
  /** The usual fields, the most trusted first, in the spelling of {@link #normalized}. */
  private static final List<String> NAMES =
      List.of(
          "timestamp",
          "ts",
          "time",
          "t",
          "datetime",
          "eventtime",
          "logtime",
          "logts",
          "logtimestamp",
          "eventtimestamp",
          "requestreceivedtimestamp",
          "asctime",
          "isotime",
          "timelocal",
          "timeiso8601",
          "timemillis",
          "timeunixnano",
          "timestampms",
          "timestampmillis",
          "unixtime",
          "epoch",
          "instant",
          "realtimetimestamp",
          "startutc",
          "starttime",
          "date",
          "msec",
          "loggedat",
          "createdat",
          "created");

  /** The members that hold the time where such a field is an object, as in MongoDB and Log4j. */
  private static final Set<String> INNER_NAMES =
      Set.of("$date", "epochSecond", "seconds", "timestamp");

  private static final Set<String> NANOS_NAMES = Set.of("nanoOfSecond", "nanos");

  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS).build();

  private static final int MAX_NAME_CHARS = 32;
  private static final int MAX_CACHED_NAMES = 1000;

  private final Map<String, Integer> ranks = new HashMap<>();

  /** A field that may hold the time, and the nanoseconds that a separate member adds to it. */
  private record Field(String name, int rank, String text, long nanos) {}

  JsonTimes() {}

  /** Returns whether a field with this name usually holds a time. */
  public static boolean isUsualName(String name) {
    return name.length() <= MAX_NAME_CHARS && NAMES.contains(normalized(name));
  }

  /** Returns whether a line begins as a JSON object does. */
  static boolean looksLikeJson(String head) {
    return head.stripLeading().startsWith("{") || head.startsWith("\ufeff{");
  }

  /**
   * Returns the time in the most trusted field that holds one, or null if none does. Of a line that
   * is cut short or otherwise not JSON, the fields before the fault count.
   *
   * @param reader returns the time that a field's text stands for, or null
   */
  @Nullable WrittenTime find(byte[] line, Function<String, @Nullable WrittenTime> reader) {
    List<Field> fields = usualFields(line);
    fields.sort(Comparator.comparingInt(Field::rank));
    for (Field field : fields) {
      WrittenTime time = reader.apply(withTimeOfDay(field.text(), fields));
      if (time != null) {
        return new WrittenTime(
            time.form() + " in the JSON field " + quote(field.name()),
            time.local().plusNanos(field.nanos()),
            time.missing(),
            time.zone());
      }
    }
    return null;
  }

  /**
   * Completes a bare date from another field. Without one it is not a line's time, and is dropped.
   */
  private static String withTimeOfDay(String text, List<Field> fields) {
    if (text.length() != "2025-03-01".length() || text.charAt(4) != '-') {
      return text;
    }
    return fields.stream()
        .map(Field::text)
        .filter(other -> other.matches("\\d\\d:\\d\\d.*"))
        .findFirst()
        .map(clock -> text + " " + clock)
        .orElse("");
  }

  private List<Field> usualFields(byte[] line) {
    List<Field> fields = new ArrayList<>();
    // Given bytes, Jackson would stop at the first one that is not UTF-8.
    String text = new String(line, UTF_8);
    try (JsonParser json = JSON.createParser(text.substring(Math.max(0, text.indexOf('{'))))) {
      json.nextToken();
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        JsonToken token = json.nextToken();
        int rank = rankOf(name);
        if (rank >= 0 && token == JsonToken.START_OBJECT) {
          fields.add(readObject(json, name, rank));
        } else if (rank >= 0 && token.isScalarValue()) {
          fields.add(new Field(name, rank, json.getText(), 0));
        }
        json.skipChildren();
      }
    } catch (IOException notJson) {
      return fields;
    }
    return fields;
  }

  /** Reads a field's text as a time in any known form, or as an epoch in any unit. */
  static @Nullable WrittenTime readAnyForm(String text) {
    return Timestamps.isNumber(text)
        ? WrittenTime.ofEpoch(new BigDecimal(text.strip()))
        : Timestamps.read(text);
  }

  private static Field readObject(JsonParser json, String outerName, int rank) throws IOException {
    String text = "";
    long nanos = 0;
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      if (json.nextToken().isScalarValue() && INNER_NAMES.contains(name)) {
        text = json.getText();
      } else if (NANOS_NAMES.contains(name)) {
        nanos = Math.floorMod(json.getValueAsLong(), 1_000_000_000);
      }
      json.skipChildren();
    }
    return new Field(outerName, rank, text, nanos);
  }

  private int rankOf(String name) {
    if (ranks.size() > MAX_CACHED_NAMES) {
      ranks.clear();
    }
    return name.length() > MAX_NAME_CHARS
        ? -1
        : ranks.computeIfAbsent(name, absent -> NAMES.indexOf(normalized(name)));
  }

  /** Makes {@code @timestamp}, {@code TimeStamp} and {@code time_stamp} one name. */
  private static String normalized(String name) {
    return name.replaceAll("[@_\\s.-]", "").toLowerCase(Locale.ROOT);
  }
}
