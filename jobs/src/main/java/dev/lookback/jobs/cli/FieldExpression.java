package dev.lookback.jobs.cli;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Filter;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.Suggestions;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the argument of {@code --field}, such as {@code status>=500}. */
final class FieldExpression {
  /** The sign of each test. A "!" before one turns it round. */
  private static final Map<String, String> TESTS =
      Map.of(
          "=",
          "equals",
          "==",
          "equals",
          "*=",
          "contains",
          "^=",
          "startsWith",
          "$=",
          "endsWith",
          "~",
          "regex",
          ">",
          "gt",
          ">=",
          "gte",
          "<",
          "lt",
          "<=",
          "lte");

  private static final Pattern FORM =
      Pattern.compile(
          "(?s)\\s*(?<name>[^=<>~!]*?)(?<gap>\\s*)(?<not>!?)(?<sign>[*^$<>=@]?=|~|[<>])(?<value>.*)");

  private FieldExpression() {}

  static Filter parse(String text) {
    Matcher parts = FORM.matcher(text.replaceFirst("^([^=<>~!]*)=~", "$1~"));
    if (!parts.matches()) {
      String name = text.strip().replaceFirst("^!", "");
      if (name.isEmpty() || name.chars().anyMatch(c -> "=<>~! ".indexOf(c) >= 0)) {
        throw notUnderstood(text);
      }
      return Filter.field(name).exists(!text.strip().startsWith("!"));
    }
    if (parts.group("name").isEmpty()) {
      throw notUnderstood(text);
    }
    // "status >= 500" is spaced on both sides; in "msg= a" the space belongs to the value.
    String value =
        parts.group("gap").isEmpty() ? parts.group("value") : parts.group("value").stripLeading();
    Filter test =
        new Filter(
            parts.group("sign").equals("@=")
                ? "cidr"
                : requireNonNull(TESTS.get(parts.group("sign"))),
            parts.group("name"),
            List.of(value),
            List.of());
    return parts.group("not").isEmpty() ? test : Filter.not(test);
  }

  private static BadInputException notUnderstood(String text) {
    return new BadInputException(
        "--field "
            + Suggestions.quote(text)
            + " is not a test such as status>=500, user=root, path!^=/health or trace_id");
  }
}
