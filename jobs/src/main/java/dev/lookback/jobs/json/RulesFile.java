package dev.lookback.jobs.json;

import static dev.lookback.jobs.input.Suggestions.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.event.Rule;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.match.warning.Characters;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Reads the YAML file of shared rules, which apply to every key. Under {@code rules} each of its
 * documents has a list, and each entry has an id and the fields of a {@code watch}.
 */
public final class RulesFile {
  private static final List<String> FIELDS = RequestJson.plus(RequestJson.RULE_FIELDS, "id");

  /** The fields whose text is searched for, so that every character matters. */
  private static final List<String> SEARCHED = List.of("pattern", "all", "none", "regex", "filter");

  private final YamlFile file;
  private final Function<Rule, List<String>> check;
  private final Consumer<String> warnings;
  private final Map<String, Rule> rules = new LinkedHashMap<>();

  private RulesFile(YamlFile file, Function<Rule, List<String>> check, Consumer<String> warnings) {
    this.file = file;
    this.check = check;
    this.warnings = warnings;
  }

  /**
   * Returns the rules by id.
   *
   * @param check returns a well-formed rule's warnings, or throws a {@link BadInputException} if
   *     the rule is invalid
   * @param warnings takes each warning, with its file and line
   * @throws BadInputException at the first error, whose line the message names
   */
  public static Map<String, Rule> read(
      String name, Function<Rule, List<String>> check, Consumer<String> warnings) {
    RulesFile reader = new RulesFile(YamlFile.read(name), check, warnings);
    if (reader.file.documents().isEmpty()) {
      throw notAList().at(name);
    }
    for (JsonNode document : reader.file.documents()) {
      reader.within(document, () -> requireList(document));
      document.path("rules").forEach(entry -> reader.within(entry, () -> reader.add(entry)));
    }
    if (reader.rules.isEmpty()) {
      warnings.accept(name + ": warning: holds no rule");
    }
    return reader.rules;
  }

  /** Runs a step, and gives its error the line of the value at fault. */
  private void within(JsonNode object, Runnable step) {
    try {
      step.run();
    } catch (BadInputException e) {
      throw e.at(
          file.placeOf(
              e.culprit() instanceof JsonNode value
                  ? value
                  : fieldNamedBy(String.valueOf(e.getMessage()), object)));
    }
  }

  /** Returns the field whose name a message begins with, or else the object. */
  private static JsonNode fieldNamedBy(String message, JsonNode object) {
    JsonNode field = object.path(message.replaceFirst("(?s)^\"?(\\w*).*", "$1"));
    return field.isMissingNode() ? object : field;
  }

  private static void requireList(JsonNode document) {
    JsonFields.ofYaml(document).refuseUnknown(List.of("rules"), "a rules file");
    JsonNode entries = document.path("rules");
    if (!entries.isNull() && !entries.isArray()) {
      throw notAList();
    }
  }

  private static BadInputException notAList() {
    return new BadInputException("expected \"rules:\" and under it a list, one \"- id:\" a rule");
  }

  private void add(JsonNode entry) {
    if (!entry.isObject()) {
      throw JsonFields.wrong("rules", "a list of rules, each with an id and a pattern", entry);
    }
    List<String> sentences = new ArrayList<>();
    JsonFields fields = JsonFields.ofYaml(entry).warningTo(sentences::add);
    fields.refuseUnknown(FIELDS, "a rule");
    String id = EventReader.name(entry.path("id"), "id");
    // These come first, because they often explain an error that follows.
    for (Map.Entry<String, JsonNode> field : entry.properties()) {
      if (field.getValue().isNull()) {
        warn(
            field.getValue(),
            id,
            field.getKey()
                + ": has no value, so it is left out; give one, in single quotes if it is null, ~ or begins with #");
      } else if (SEARCHED.contains(field.getKey())) {
        warnOfSpelling(field.getValue(), id, field.getKey());
      }
    }
    Rule rule = RequestJson.readRule(fields);
    sentences.addAll(check.apply(rule));
    Optional.ofNullable(Characters.oddName(id))
        .ifPresent(sentence -> sentences.add("id: " + sentence));
    sentences.forEach(
        sentence -> warn(valueQuotedBy(sentence, fieldNamedBy(sentence, entry)), id, sentence));
    if (rules.put(id, rule) != null) {
      throw new BadInputException("a second rule has the id " + quote(id));
    }
  }

  /** Returns the item of a field that a sentence quotes, or else the field. */
  private static JsonNode valueQuotedBy(String sentence, JsonNode field) {
    for (JsonNode item : field) {
      JsonNode inner = valueQuotedBy(sentence, item);
      if (inner.isTextual() && sentence.contains(Characters.quote(inner.textValue()))) {
        return inner;
      }
    }
    return field;
  }

  private void warnOfSpelling(JsonNode value, String id, String field) {
    value.forEach(part -> warnOfSpelling(part, id, field));
    String sentence = file.warningOf(value, List.of("pattern", "all", "none").contains(field));
    if (sentence != null) {
      warn(value, id, field + ": " + sentence);
    }
  }

  private void warn(JsonNode place, String id, String sentence) {
    warnings.accept("%s: warning: rule %s: %s".formatted(file.placeOf(place), quote(id), sentence));
  }
}
