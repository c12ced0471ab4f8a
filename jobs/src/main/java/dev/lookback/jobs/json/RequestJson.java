package dev.lookback.jobs.json;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import dev.lookback.jobs.input.BadInputException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.util.TimeUtils;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the JSON fields of queries and rules. A field that has its default value is not
 * written.
 */
final class RequestJson {
  private static final List<String> MATCH_FIELDS =
      List.of("pattern", "all", "none", "regex", "filter", "ignoreCase", "groupBy");
  static final List<String> QUERY_FIELDS =
      plus(MATCH_FIELDS, "limit", "since", "until", "context", "atEnd", "histogram");
  static final List<String> RULE_FIELDS =
      plus(
          MATCH_FIELDS,
          "threshold",
          "within",
          "cooldown",
          "absentFor",
          "lookback",
          "labels",
          "distinct",
          "description");

  private RequestJson() {}

  static List<String> plus(List<String> fields, String... more) {
    return Stream.concat(fields.stream(), Stream.of(more)).toList();
  }

  /** {@code isPreview} says whether the fields are also those of a rule. */
  static Query readQuery(JsonFields fields, TimeReader times, boolean isPreview) {
    return new Query(
        readMatch(fields),
        fields.is("limit", "all")
            ? Query.ALL
            : fields.wholeNumber("limit", "a whole number or \"all\"", Query.DEFAULT_LIMIT),
        fields.timestamp("since", times, Long.MIN_VALUE),
        fields.timestamp("until", times, Long.MAX_VALUE),
        fields.smallNumber("context", 0),
        fields.flag("atEnd", false),
        fields.names("groupBy"),
        fields.duration("histogram"),
        isPreview ? readRule(fields) : null);
  }

  static Rule readRule(JsonFields fields) {
    return new Rule(
        readMatch(fields),
        fields.smallNumber("threshold", 1),
        fields.duration("within"),
        fields.duration("cooldown"),
        fields.duration("absentFor"),
        fields.flag("lookback", true),
        fields.strings("labels"),
        fields.names("groupBy"),
        fields.string("distinct"),
        fields.string("description"));
  }

  private static Match readMatch(JsonFields fields) {
    List<Literal> patterns = fields.literals("pattern");
    if (patterns.isEmpty() && fields.has("pattern")) {
      throw new BadInputException("\"pattern\" is an empty array");
    }
    return new Match(
        patterns,
        fields.literals("all"),
        fields.literals("none"),
        fields.string("regex"),
        fields.flag("ignoreCase", false),
        fields.filter("filter"));
  }

  static void write(Query query, ObjectNode json) {
    if (query.preview() != null) {
      write(query.preview(), json);
    } else {
      write(query.match(), json);
      putGroupBy(query.groupBy(), json);
    }
    put("histogram", query.histogram(), json);
    if (query.limit() == Query.ALL) {
      json.put("limit", "all");
    } else {
      putUnless(Query.DEFAULT_LIMIT, "limit", query.limit(), json);
    }
    putUnless(Long.MIN_VALUE, "since", query.since(), json);
    putUnless(Long.MAX_VALUE, "until", query.until(), json);
    putUnless(0, "context", query.context(), json);
    if (query.atEnd()) {
      json.put("atEnd", true);
    }
  }

  static void write(Rule rule, ObjectNode json) {
    write(rule.match(), json);
    putGroupBy(rule.groupBy(), json);
    if (rule.distinct() != null) {
      json.put("distinct", rule.distinct());
    }
    putUnless(1, "threshold", rule.threshold(), json);
    put("within", rule.within(), json);
    put("cooldown", rule.cooldown(), json);
    put("absentFor", rule.absentFor(), json);
    if (!rule.lookback()) {
      json.put("lookback", false);
    }
    if (!rule.labels().isEmpty()) {
      rule.labels().forEach(json.putObject("labels")::put);
    }
    json.put("description", rule.description());
  }

  private static void write(Match match, ObjectNode json) {
    if (match.patterns().size() == 1) {
      json.put("pattern", LosslessUtf8.decode(match.patterns().get(0).bytes()));
    } else {
      put("pattern", match.patterns(), json);
    }
    put("all", match.all(), json);
    put("none", match.none(), json);
    if (match.regex() != null) {
      json.put("regex", match.regex());
    }
    if (match.filter() != null) {
      json.set("filter", FilterJson.write(match.filter()));
    }
    if (match.ignoreCase()) {
      json.put("ignoreCase", true);
    }
  }

  private static void putGroupBy(List<String> names, ObjectNode json) {
    if (names.size() == 1) {
      json.put("groupBy", names.get(0));
    } else if (!names.isEmpty()) {
      names.forEach(json.putArray("groupBy")::add);
    }
  }

  private static void putUnless(long usual, String field, long value, ObjectNode json) {
    if (value != usual) {
      json.put(field, value);
    }
  }

  private static void put(String field, @Nullable Duration duration, ObjectNode json) {
    if (duration != null) {
      json.put(field, TimeUtils.formatWithHighestUnit(duration).replace(" ", ""));
    }
  }

  private static void put(String field, List<Literal> literals, ObjectNode json) {
    if (!literals.isEmpty()) {
      ArrayNode array = json.putArray(field);
      literals.forEach(literal -> array.add(LosslessUtf8.decode(literal.bytes())));
    }
  }
}
