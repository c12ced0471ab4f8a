package dev.lookback.match.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Framing;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import dev.lookback.match.RejectedException;
import dev.lookback.match.message.MessageSize;
import dev.lookback.match.pattern.CompiledFilter;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.regex.DfaMemory;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The limits on what a command may ask for, and the checks of a command's fields. A check that
 * fails throws a {@link RejectedException} that names the field.
 *
 * @param commandBytes the most bytes in a command's literals and regex together
 * @param rulesPerKey the most rules that a key may have of its own
 * @param ruleBytesPerKey the most heap that a key's own rules may take once compiled
 * @param queryWork the work budget of one query or look-back
 * @param ruleWorkPerByte the work for each byte of arriving text past which a rule is suspended
 * @param groups the most groups that a rule of one key, or a query, may have
 */
public record CommandLimits(
    long commandBytes,
    int rulesPerKey,
    long ruleBytesPerKey,
    long queryWork,
    @Nullable Integer ruleWorkPerByte,
    int groups) {
  /** Ids, like labels, are limited because results repeat them and must fit in a message. */
  static final int MAX_ID_BYTES = 1024;

  private static final int MAX_LABEL_BYTES = 32 * 1024;

  private static final int MAX_DESCRIPTION_BYTES = 8 * 1024;

  /** An alert with this many values of 1 KiB still fits in a message. */
  private static final int MAX_GROUP_FIELDS = 32;

  /** Checks the id of a command. */
  public static void checkId(String id) {
    require(!id.isEmpty(), "id: must not be empty");
    require(
        id.length() <= MAX_ID_BYTES / 3 || id.getBytes(UTF_8).length <= MAX_ID_BYTES,
        "id: longer than " + MAX_ID_BYTES + " bytes");
  }

  /** Checks a query, except for its regex and filter, which are checked when it is compiled. */
  void check(Query query) {
    check(query.match());
    require(query.limit() >= 0, "limit: must not be negative");
    require(
        query.context() >= 0 && query.context() <= Query.MAX_CONTEXT,
        "context: must be from 0 to " + Query.MAX_CONTEXT);
    checkGroupBy(query.groupBy());
    require(isAtLeast(query.histogram(), 1), "histogram: must be at least 1ms");
    Rule previewed = query.preview();
    if (previewed != null) {
      check(previewed);
      require(previewed.absentFor() == null, "absentFor: cannot be previewed");
      require(
          previewed.match().equals(query.match()) && previewed.groupBy().equals(query.groupBy()),
          "preview: the query must have its rule's match and groupBy");
    }
  }

  /** Checks a rule, its regex and filter included. */
  public void check(Rule rule) {
    check(rule.match());
    require(rule.threshold() >= 1, "threshold: must be at least 1");
    require(isAtLeast(rule.within(), 1), "within: must be at least 1ms");
    require(isAtLeast(rule.cooldown(), 0), "cooldown: must not be negative");
    require(isAtLeast(rule.absentFor(), 1), "absentFor: must be at least 1ms");
    require(
        rule.absentFor() == null || rule.threshold() == 1,
        "threshold: has no meaning together with absentFor");
    require(
        MessageSize.of(rule.labels()) <= MAX_LABEL_BYTES,
        "labels: longer than " + MAX_LABEL_BYTES + " bytes");
    require(
        rule.description() == null || MessageSize.of(rule.description()) <= MAX_DESCRIPTION_BYTES,
        "description: longer than " + MAX_DESCRIPTION_BYTES + " bytes");
    checkGroupBy(rule.groupBy());
    if (rule.distinct() != null) {
      checkName("distinct", rule.distinct());
    }
    if (rule.match().regex() != null || rule.match().filter() != null) {
      new CompiledMatch(rule.match(), Framing.LINES, DfaMemory.forSearch());
    }
  }

  private static void checkGroupBy(List<String> names) {
    require(names.size() <= MAX_GROUP_FIELDS, "groupBy: more than " + MAX_GROUP_FIELDS + " fields");
    names.forEach(name -> checkName("groupBy", name));
  }

  private static void checkName(String field, String name) {
    require(
        !name.isEmpty() && name.length() <= CompiledFilter.MAX_NAME_CHARS,
        field + ": a field's name must have 1 to " + CompiledFilter.MAX_NAME_CHARS + " characters");
  }

  private void check(Match match) {
    require(
        !match.patterns().isEmpty() || match.regex() != null || match.filter() != null,
        "pattern: needs a literal or a regex, unless there is a filter");
    require(hasNoEmpty(match.patterns()), "pattern: must not be empty");
    require(hasNoEmpty(match.all()), "all: a literal must not be empty");
    require(hasNoEmpty(match.none()), "none: a literal must not be empty");
    require(!"".equals(match.regex()), "regex: must not be empty");
    require(
        CompiledFilter.isNoDeeperThan(CompiledFilter.MAX_DEPTH, match.filter()),
        "filter: nested deeper than " + CompiledFilter.MAX_DEPTH);
    if (CompiledMatch.patternBytes(match) > commandBytes) {
      throw new RejectedException(
          "the command is longer than lookback.limits.command (" + commandBytes + " bytes)");
    }
  }

  private static boolean hasNoEmpty(List<Literal> literals) {
    for (Literal literal : literals) {
      if (literal.length() == 0) {
        return false;
      }
    }
    return true;
  }

  private static boolean isAtLeast(@Nullable Duration duration, long millis) {
    return duration == null || duration.compareTo(Duration.ofMillis(millis)) >= 0;
  }

  private static void require(boolean holds, String reason) {
    if (!holds) {
      throw new RejectedException(reason);
    }
  }
}
