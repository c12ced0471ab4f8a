package dev.lookback.match.warning;

import static dev.lookback.match.warning.Characters.quote;

import dev.lookback.event.Filter;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.match.regex.RegexDialects;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Collects the warnings about a valid match, and about the names of the fields used with it. */
final class MatchWarnings {
  /** Collecting stops here, so that a rule with thousands of odd literals stays quick to check. */
  private static final int MAX_WARNINGS = 20;

  /** Comparing literals in pairs takes quadratic time, so only this many of a list are compared. */
  private static final int MAX_COMPARED = 32;

  private static final int MAX_COMPARED_BYTES = 256;

  /** Matches what is common in a regex or a glob, and rare in a log. */
  private static final Pattern REGEX_SYNTAX =
      Pattern.compile(
          "\\w\\.[*+]\\??[\\w ]|^\\.\\*\\w|\\\\[dsw][*+{]|\\\\d\\\\d|^\\\\b|\\\\b$|\\[(?:0-9|a-z|A-Z)|^\\(\\?i\\)"
              + "|^\\^\\w{2}|^\\(?[\\w -]*\\w\\|\\w[\\w |-]*+\\)?$|^\\*\\w[\\w ]*+\\*$"
              + "|[\\w=:]\\.\\*|\\\\\\[|\\d\\\\\\.\\d|\\d\\\\d$|[a-z]{2}\\$$");

  private static final Pattern GROUP_NAME = Pattern.compile("\\(\\?P?<(\\w+)>");

  private final Match match;
  private final List<String> groupBy;
  private final Set<String> warnings;

  MatchWarnings(Match match, List<String> groupBy, Set<String> warnings) {
    this.match = match;
    this.groupBy = groupBy;
    this.warnings = warnings;
  }

  /** Adds what is worth saying of a query as of a rule. It runs for every query, so it is cheap. */
  void addForAnyUse() {
    match.patterns().forEach(literal -> addForText("pattern", literal.toString()));
    match.all().forEach(literal -> addForText("all", literal.toString()));
    match.none().forEach(literal -> addForText("none", literal.toString()));
    if (match.regex() != null) {
      addForRegex("regex", match.regex());
    }
    if (match.filter() != null) {
      addForFilter(match.filter());
    }
    groupBy.forEach(name -> addForName("groupBy", name));
    match.none().stream().limit(MAX_COMPARED).forEach(this::addIfExcludesEverything);
  }

  /**
   * Adds the guesses that are worth a false alarm only for a rule. Whoever asks a query sees at
   * once that it has found nothing.
   */
  void addForRule() {
    addForRegexSyntax("pattern", match.patterns());
    addForRegexSyntax("all", match.all());
    addForRegexSyntax("none", match.none());
  }

  void addForName(String field, String name) {
    add(field, Characters.oddName(name));
    if (field.equals("groupBy") && name.contains(",")) {
      add(field, quote(name) + " is read as the name of one field; write several as a list");
    }
    if (name.startsWith(".")
        || name.startsWith("$.")
        || (name.endsWith("]") && name.matches(".*\\[\\d+]"))) {
      add(
          field,
          quote(name)
              + " is read as a name, not as a path; write a.b for a member of an object, and use \"contains\" on an array");
    }
    if (match.regex() != null && !match.regex().contains("<" + name + ">")) {
      for (Matcher group = GROUP_NAME.matcher(match.regex()); group.find(); ) {
        if (group.group(1).equalsIgnoreCase(name)) {
          add(
              field,
              "%s is not the regex's group %s, because case counts in a name; spell them alike"
                  .formatted(quote(name), quote(group.group(1))));
        } else if (isOneEditApart(name, group.group(1))) {
          add(
              field,
              "%s is read as a field of the record, and not as the regex's group %s; if you mean the group, spell them alike"
                  .formatted(quote(name), quote(group.group(1))));
        }
      }
    }
  }

  /** Short names, such as ip and id, are often one edit apart on purpose. */
  private static boolean isOneEditApart(String one, String other) {
    int longer = Math.max(one.length(), other.length());
    int shorter = Math.min(one.length(), other.length());
    int same = 0;
    while (same < shorter && one.charAt(same) == other.charAt(same)) {
      same++;
    }
    for (int back = 1;
        same < shorter && one.charAt(one.length() - back) == other.charAt(other.length() - back);
        back++) {
      same++;
    }
    return longer > 3 && longer - same == 1;
  }

  private void addForText(String field, String text) {
    add(field, Characters.swallowedBackslash(text));
    add(field, Characters.invisible(text));
    if (!Normalizer.isNormalized(text, Normalizer.Form.NFC)) {
      add(
          field,
          quote(text)
              + " has an accent as a character of its own, and does not match the usual spelling; type it again");
    }
    if (Characters.isInCurlyQuotes(text)) {
      add(
          field,
          "the curly quotes in "
              + quote(text)
              + " are part of the text to find; write straight ones");
    }
  }

  private void addForRegex(String field, String regex) {
    addForText(field, regex);
    RegexDialects.warnings(regex).forEach(warning -> add(field, warning));
  }

  private void addForFilter(Filter filter) {
    if (filter.field() != null) {
      addForName("filter", filter.field());
    }
    for (String value : filter.values()) {
      if (filter.operator().equals("regex")) {
        addForRegex("filter", value);
      } else {
        addForText("filter", value);
      }
    }
    if (filter.operator().equals("and")) {
      List<Filter> tests = filter.parts().stream().limit(MAX_COMPARED).toList();
      tests.forEach(one -> tests.forEach(other -> addIfContradicting(one, other)));
    }
    filter.parts().forEach(this::addForFilter);
  }

  private void addIfContradicting(Filter one, Filter other) {
    String field = one.field();
    if (field == null || !field.equals(other.field())) {
      return;
    }
    if (one.operator().startsWith("gt")
        && other.operator().startsWith("lt")
        && leaveNoNumber(one, other)) {
      add(
          "filter",
          "no number in "
              + quote(field)
              + " is within both bounds, so nothing passes; swap them, or join the tests with \"or\"");
    } else if (one.operator().equals("equals")
        && other.operator().equals("equals")
        && one.values().size() == 1
        && other.values().size() == 1
        && !one.values().get(0).equalsIgnoreCase(other.values().get(0))) {
      add(
          "filter",
          quote(field)
              + " must equal two values at once, so nothing passes; give one \"equals\" a list of both");
    }
  }

  private static boolean leaveNoNumber(Filter lower, Filter upper) {
    BigDecimal least = shortNumber(lower);
    BigDecimal greatest = shortNumber(upper);
    boolean areInclusive = lower.operator().equals("gte") && upper.operator().equals("lte");
    return least != null && greatest != null && least.compareTo(greatest) >= (areInclusive ? 1 : 0);
  }

  private static @Nullable BigDecimal shortNumber(Filter bound) {
    return bound.values().size() == 1 && bound.values().get(0).matches("-?\\d{1,30}(\\.\\d{1,30})?")
        ? new BigDecimal(bound.values().get(0))
        : null;
  }

  private void addIfExcludesEverything(Literal excluded) {
    boolean isInEveryPattern =
        !match.patterns().isEmpty()
            && match.patterns().stream().allMatch(pattern -> contains(pattern, excluded));
    if (isInEveryPattern
        || match.all().stream().limit(MAX_COMPARED).anyMatch(each -> contains(each, excluded))) {
      add(
          "none",
          quote(excluded.toString())
              + " is part of what every record must hold, so nothing matches; exclude a longer text");
    }
  }

  /** A literal with a line break may span records, and so need not be whole in any of them. */
  private boolean contains(Literal whole, Literal part) {
    if (whole.length() > MAX_COMPARED_BYTES || part.length() > MAX_COMPARED_BYTES) {
      return false;
    }
    String text = whole.toString();
    return !text.contains("\n")
        && (match.ignoreCase()
            ? text.toLowerCase(Locale.ROOT).contains(part.toString().toLowerCase(Locale.ROOT))
            : text.contains(part.toString()));
  }

  private void addForRegexSyntax(String field, List<Literal> literals) {
    for (Literal literal : literals) {
      if (literal.length() <= MAX_COMPARED_BYTES
          && REGEX_SYNTAX.matcher(literal.toString()).find()) {
        add(
            field,
            quote(literal.toString())
                + " is a literal, in which no character is special; write an expression under \"regex\" (-E), and alternatives as a list");
      }
    }
  }

  private void add(String field, @Nullable String sentence) {
    if (sentence != null && warnings.size() < MAX_WARNINGS) {
      warnings.add(field + ": " + sentence);
    }
  }
}
