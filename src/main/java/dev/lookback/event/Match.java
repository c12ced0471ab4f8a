package dev.lookback.event;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a query or a rule looks for: {@code Match.pattern("timeout").withNone("retry")}.
 *
 * <p>A match that makes no sense, such as an empty literal or a broken regex, can be built. The
 * operator answers it with a {@link Rejection}, so that it cannot stop a job.
 *
 * @param patterns literals of which any may occur; may be empty if there is a regex
 * @param all literals that an occurrence's record must all hold
 * @param none literals that an occurrence's record must not hold
 * @param regex RE2 syntax, to be found in an occurrence's record; without patterns, each record's
 *     first match is the occurrence
 * @param ignoreCase whether all four ignore case, by code point and whatever the locale
 */
public record Match(
    List<Literal> patterns,
    List<Literal> all,
    List<Literal> none,
    @Nullable String regex,
    boolean ignoreCase)
    implements Serializable {

  /** Copies the lists. */
  public Match {
    patterns = List.copyOf(patterns);
    all = List.copyOf(all);
    none = List.copyOf(none);
  }

  /** Matches every occurrence of any of the literals. */
  public static Match pattern(String... anyOf) {
    return pattern(literals(anyOf));
  }

  /** Matches every occurrence of any of the literals. */
  public static Match pattern(List<Literal> anyOf) {
    return new Match(anyOf, List.of(), List.of(), null, false);
  }

  /** Matches the first place in each record at which the regex is found. */
  public static Match regex(String regex) {
    return pattern().withRegex(regex);
  }

  /** Returns this match for records that hold every one of the literals. */
  public Match withAll(String... literals) {
    return new Match(patterns, literals(literals), none, regex, ignoreCase);
  }

  /** Returns this match for records that hold not one of the literals. */
  public Match withNone(String... literals) {
    return new Match(patterns, all, literals(literals), regex, ignoreCase);
  }

  /** Returns this match for records in which the regex is found. */
  public Match withRegex(String regex) {
    return new Match(patterns, all, none, regex, ignoreCase);
  }

  /** Returns this match, ignoring case. */
  public Match ignoringCase() {
    return new Match(patterns, all, none, regex, true);
  }

  private static List<Literal> literals(String[] texts) {
    return Arrays.stream(texts).map(Literal::of).toList();
  }
}
