package dev.lookback.jobs.json;

import static dev.lookback.jobs.input.Suggestions.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lookback.event.Filter;
import dev.lookback.jobs.input.BadInputException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Reads and writes a {@code filter}. What a test's values must be is left to the operator to check.
 */
final class FilterJson {
  private static final List<String> COMBINATIONS = List.of("and", "or", "not");
  private static final List<String> BOUNDS = List.of("gt", "gte", "lt", "lte");
  private static final List<String> RELATIONS =
      RequestJson.plus(
          BOUNDS, "equals", "contains", "startsWith", "endsWith", "regex", "cidr", "exists");
  private static final String SHORT_NUMBER =
      "-?(0|[1-9]\\d{0,99})(\\.\\d{1,99})?([eE][-+]?\\d{1,6})?";

  private FilterJson() {}

  /** {@code wrap} gives access to the fields of an object, as JSON or as YAML has them. */
  static Filter read(JsonNode json, Function<JsonNode, JsonFields> wrap) {
    if (json.isArray()) {
      return new Filter(
          "and", null, List.of(), json.valueStream().map(part -> read(part, wrap)).toList());
    }
    if (!json.isObject()) {
      throw JsonFields.wrong(
          "filter",
          "an object such as {\"field\":\"status\",\"gte\":500}, or an array of them",
          json);
    }
    JsonFields fields = wrap.apply(json);
    String field = fields.string("field");
    if (field != null) {
      fields.refuseUnknown(RequestJson.plus(RELATIONS, "field"), "a test of \"filter\"");
      return readTest(field, json, fields);
    }
    fields.refuseUnknown(
        RequestJson.plus(
            Stream.concat(COMBINATIONS.stream(), RELATIONS.stream()).toList(), "field"),
        "\"filter\"");
    String operator = json.size() == 1 ? json.fieldNames().next() : "";
    if (!COMBINATIONS.contains(operator)) {
      throw new BadInputException(
              "\"filter\" needs \"field\", or just one of \"and\", \"or\" and \"not\"")
          .about(json);
    }
    JsonNode parts = json.get(operator);
    if (operator.equals("not")) {
      return Filter.not(read(parts, wrap));
    }
    if (!parts.isArray()) {
      throw JsonFields.wrong("filter." + operator, "an array", parts);
    }
    return new Filter(operator, null, List.of(), read(parts, wrap).parts());
  }

  private static Filter readTest(String field, JsonNode json, JsonFields fields) {
    List<Filter> tests = new ArrayList<>();
    for (String relation : RELATIONS) {
      if (json.has(relation)) {
        JsonNode value = json.get(relation);
        List<String> values =
            relation.equals("exists") && !value.isNull()
                ? List.of(Boolean.toString(fields.flag(relation, true)))
                : (value.isArray() ? value.valueStream() : Stream.of(value))
                    .map(item -> text(item, relation))
                    .toList();
        tests.add(new Filter(relation, field, values, List.of()));
      }
    }
    if (tests.isEmpty()) {
      throw new BadInputException(
              "\"filter\" on the field "
                  + quote(field)
                  + " needs a test, such as \"equals\" or \"exists\"")
          .about(json);
    }
    return tests.size() == 1 ? tests.get(0) : new Filter("and", null, List.of(), tests);
  }

  private static String text(JsonNode value, String relation) {
    if (value.isContainerNode() || value.isNull()) {
      throw JsonFields.wrong("filter." + relation, "a string, a number or a boolean", value);
    }
    return value instanceof WrittenDecimal number ? number.written : value.asText();
  }

  static JsonNode write(Filter filter) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    String operator = filter.operator();
    List<String> values = filter.values();
    if (filter.field() == null) {
      List<JsonNode> parts = filter.parts().stream().map(FilterJson::write).toList();
      return json.set(
          operator,
          operator.equals("not") && parts.size() == 1
              ? parts.get(0)
              : json.arrayNode().addAll(parts));
    }
    json.put("field", filter.field());
    if (values.size() != 1) {
      values.forEach(json.putArray(operator)::add);
    } else if (operator.equals("exists")) {
      json.put(operator, Boolean.parseBoolean(values.get(0)));
    } else if (BOUNDS.contains(operator) && values.get(0).matches(SHORT_NUMBER)) {
      json.set(operator, new WrittenDecimal(new BigDecimal(values.get(0)), values.get(0)));
    } else {
      json.put(operator, values.get(0));
    }
    return json;
  }
}
