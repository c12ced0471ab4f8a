package dev.lookback.jobs.json;

import static dev.lookback.jobs.input.Suggestions.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.event.Filter;
import dev.lookback.event.Literal;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import dev.lookback.jobs.time.Durations;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Typed access to an object's fields. A null counts as absent, and a value of the wrong form raises
 * a {@link BadInputException} that names its field.
 */
final class JsonFields {
  private static final int MAX_NUMBER_CHARS = 40;

  private final JsonNode object;
  private final boolean flagsAreText;

  private final Consumer<String> warnings;

  private JsonFields(JsonNode object, boolean flagsAreText) {
    this(object, flagsAreText, unheard -> {});
  }

  private JsonFields(JsonNode object, boolean flagsAreText, Consumer<String> warnings) {
    this.object = object;
    this.flagsAreText = flagsAreText;
    this.warnings = warnings;
  }

  /** Returns a copy that reports the values that are valid but most likely misspelt. */
  JsonFields warningTo(Consumer<String> listener) {
    return new JsonFields(object, flagsAreText, listener);
  }

  static JsonFields ofJson(JsonNode object) {
    return new JsonFields(object, false);
  }

  /** Wraps an object from a {@link YamlFile}, in which numbers and booleans are strings. */
  static JsonFields ofYaml(JsonNode object) {
    return new JsonFields(object, true);
  }

  static BadInputException wrong(String field, String expected, JsonNode value) {
    String found =
        switch (value.getNodeType()) {
          case STRING -> quote(value.textValue());
          case ARRAY -> "an array";
          case OBJECT -> "an object";
          default -> value.asText();
        };
    return new BadInputException(quote(field) + " must be " + expected + ", not " + found)
        .about(value);
  }

  long timestamp(String field, TimeReader times, long fallback) {
    JsonNode value = object.path(field);
    return has(field) ? times.forCommand(value).read(value, field) : fallback;
  }

  void refuseUnknown(Collection<String> known, String owner) {
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      String name = field.getKey();
      if (!known.contains(name)) {
        throw new BadInputException(
                "unknown field "
                    + quote(name)
                    + " in "
                    + owner
                    + Suggestions.didYouMean(name, known))
            .about(field.getValue());
      }
    }
  }

  boolean has(String field) {
    return object.hasNonNull(field);
  }

  boolean is(String field, String text) {
    return text.equals(object.path(field).textValue());
  }

  @Nullable String string(String field) {
    return has(field) ? string(object.get(field), field, "a string") : null;
  }

  private static String string(JsonNode value, String field, String expected) {
    if (!value.isTextual()) {
      throw wrong(field, expected, value);
    }
    return value.textValue();
  }

  boolean flag(String field, boolean fallback) {
    if (!has(field)) {
      return fallback;
    }
    JsonNode value = object.get(field);
    String word = flagsAreText || value.isBoolean() ? value.asText() : "";
    return switch (word.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw wrong(field, "true or false", value);
    };
  }

  long wholeNumber(String field, String expected, long fallback) {
    if (!has(field)) {
      return fallback;
    }
    JsonNode value = object.get(field);
    try {
      return new BigDecimal(shortText(value).strip()).longValueExact();
    } catch (NumberFormatException | ArithmeticException e) {
      throw wrong(field, expected, value);
    }
  }

  int smallNumber(String field, int fallback) {
    long number = wholeNumber(field, "a whole number", fallback);
    if (number != (int) number) {
      throw new BadInputException(quote(field) + " is out of range: " + number);
    }
    return (int) number;
  }

  @Nullable Duration duration(String field) {
    if (!has(field)) {
      return null;
    }
    JsonNode value = object.get(field);
    try {
      Duration duration = Durations.parse(value.asText());
      if (duration == null) {
        throw wrong(field, Durations.EXPECTED, value);
      }
      Optional.ofNullable(Durations.missingUnit(value.asText()))
          .ifPresent(sentence -> warnings.accept(field + ": " + sentence));
      return duration;
    } catch (ArithmeticException e) {
      throw wrong(field, "a duration of at most 292 years", value);
    }
  }

  /**
   * Returns the value's text, or an empty string, which fails to parse, if the text is too long for
   * a number. Parsing takes quadratic time, so a megabyte of digits would stall the reader.
   */
  private static String shortText(JsonNode value) {
    return value.asText().length() > MAX_NUMBER_CHARS ? "" : value.asText();
  }

  /** Reads an array of strings; one string stands for an array of one. */
  List<Literal> literals(String field) {
    List<Literal> literals = new ArrayList<>();
    if (has(field)) {
      JsonNode value = object.get(field);
      for (JsonNode item : value.isArray() ? value : List.of(value)) {
        String text = string(item, field, "a string or an array of strings");
        literals.add(Literal.of(LosslessUtf8.encode(text)));
      }
    }
    return literals;
  }

  /** Reads an array of names; one name stands for an array of one. */
  List<String> names(String field) {
    List<String> names =
        literals(field).stream().map(name -> LosslessUtf8.decode(name.bytes())).toList();
    if (names.isEmpty() && has(field)) {
      throw new BadInputException(quote(field) + " is an empty array");
    }
    return names;
  }

  @Nullable Filter filter(String field) {
    return has(field)
        ? FilterJson.read(object.get(field), part -> new JsonFields(part, flagsAreText))
        : null;
  }

  Map<String, String> strings(String field) {
    Map<String, String> strings = new TreeMap<>();
    if (has(field)) {
      JsonNode value = object.get(field);
      if (!value.isObject()) {
        throw wrong(field, "an object of strings", value);
      }
      for (Map.Entry<String, JsonNode> entry : value.properties()) {
        String name = entry.getKey();
        strings.put(name, string(entry.getValue(), field + "." + name, "a string"));
      }
    }
    return strings;
  }
}
