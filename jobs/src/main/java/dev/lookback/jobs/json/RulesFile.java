package dev.lookback.jobs.json;

import static dev.lookback.jobs.input.Suggestions.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.event.Rule;
import dev.lookback.jobs.input.BadInputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Reads the YAML file of shared rules, which apply to every key. Under {@code rules} the file has a
 * list, and each entry has an id and the fields of a {@code watch}.
 */
public final class RulesFile {
  private static final List<String> FIELDS = RequestJson.plus(RequestJson.RULE_FIELDS, "id");

  private RulesFile() {}

  /**
   * Returns the rules by id.
   *
   * @param check throws a {@link BadInputException} if a well-formed rule is invalid
   * @throws BadInputException at the first error, whose line the message names
   */
  public static Map<String, Rule> read(String name, Consumer<Rule> check) {
    YamlFile file = YamlFile.read(name);
    JsonNode place = file.root();
    Map<String, Rule> rules = new LinkedHashMap<>();
    try {
      for (JsonNode entry : entries(file.root())) {
        place = entry;
        if (!entry.isObject()) {
          throw JsonFields.wrong("rules", "a list of rules, each with an id and a pattern", entry);
        }
        JsonFields fields = JsonFields.ofYaml(entry);
        fields.refuseUnknown(FIELDS, "a rule");
        String id = EventReader.name(entry.path("id"), "id");
        Rule rule = RequestJson.readRule(fields);
        check.accept(rule);
        if (rules.put(id, rule) != null) {
          throw new BadInputException("a second rule has the id " + quote(id));
        }
      }
    } catch (BadInputException e) {
      throw e.at(file.placeOf(place));
    }
    return rules;
  }

  private static JsonNode entries(JsonNode root) {
    JsonFields.ofYaml(root).refuseUnknown(List.of("rules"), "a rules file");
    JsonNode entries = root.path("rules");
    if (!entries.isNull() && !entries.isArray()) {
      throw new BadInputException("expected \"rules:\" and under it a list, one \"- id:\" a rule");
    }
    return entries;
  }
}
