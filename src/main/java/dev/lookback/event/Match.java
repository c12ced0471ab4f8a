package dev.lookback.event;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a query or a rule looks for: {@code Match.pattern("timeout").withNone("retry")}.
 *
 * <p>A match is not validated when it is built. If it has an empty literal or a broken regex, for
 * example, the operator replies with a {@link Rejection}, so that a bad command cannot stop a job.
 *
 * @param patterns the literals to find; an occurrence of any of them counts. May be empty if there
 *     is a regex or a filter.
 * @param all an occurrence counts only if its record contains every one of these
 * @param none an occurrence counts only if its record contains none of these
 * @param regex in RE2 syntax; an occurrence counts only if this finds a match in its record. If
 *     there are no patterns, the first match in each record is the occurrence.
 * @param ignoreCase whether the literals and the regex ignore case; code points are compared one by
 *     one, regardless of the locale
 * @param filter an occurrence counts only if its record's fields pass this. If there are no
 *     patterns and no regex, each record that passes has one occurrence, of length 0, at its first
 *     byte in the window.
 */
public record Match(
    List<Literal> patterns,
    List<Literal> all,
    List<Literal> none,
    @Nullable String regex,
    boolean ignoreCase,
    @Nullable Filter filter)
    implements Serializable {

  /** Copies the lists. */
  public Match {
    patterns = List.copyOf(patterns);
    all = List.copyOf(all);
    none = List.copyOf(none);
  }

  /** Creates a match without a filter. */
  public Match(
      List<Literal> patterns,
      List<Literal> all,
      List<Literal> none,
      @Nullable String regex,
      boolean ignoreCase) {
    this(patterns, all, none, regex, ignoreCase, null);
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

  /** Matches each record whose fields pass the filter. */
  public static Match filter(Filter filter) {
    return pattern().withFilter(filter);
  }

  /** Returns a copy that matches only in records whose fields pass the filter. */
  public Match withFilter(Filter filter) {
    return new Match(patterns, all, none, regex, ignoreCase, filter);
  }

  /** Returns a copy that matches only in records that contain all of the literals. */
  public Match withAll(String... literals) {
    return new Match(patterns, literals(literals), none, regex, ignoreCase, filter);
  }

  /** Returns a copy that matches only in records that contain none of the literals. */
  public Match withNone(String... literals) {
    return new Match(patterns, all, literals(literals), regex, ignoreCase, filter);
  }

  /** Returns a copy that matches only in records in which the regex finds a match. */
  public Match withRegex(String regex) {
    return new Match(patterns, all, none, regex, ignoreCase, filter);
  }

  /** Returns a copy that ignores case. */
  public Match ignoringCase() {
    return new Match(patterns, all, none, regex, true, filter);
  }

  private static List<Literal> literals(String[] texts) {
    return Arrays.stream(texts).map(Literal::of).toList();
  }
}
