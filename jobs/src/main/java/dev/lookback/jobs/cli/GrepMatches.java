package dev.lookback.jobs.cli;

import com.google.re2j.Pattern;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.bytes.Utf8;
import dev.lookback.event.Filter;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.jobs.input.BadInputException;

/** Expresses grep's whole words ({@code -w}) and inverted match ({@code -v}) as regexes. */
public final class GrepMatches {
  /** As in grep, a word consists of the letters and digits of any language, and the underscore. */
  private static final String OUTSIDE_WORD = "[^\\pL\\pN\\pM_]";

  private static final Pattern ONE_OUTSIDE_WORD = Pattern.compile(OUTSIDE_WORD);

  /**
   * The group that takes part only if the record has a match. No record's own field has this name.
   */
  private static final String FOUND = "lookback_inverted";

  private GrepMatches() {}

  /** Returns a regex that finds the given one only between the edges of words. */
  static String wholeWord(String regex) {
    return "(?:^|%s)(?:%s)(?:%1$s|$)".formatted(OUTSIDE_WORD, regex);
  }

  /** Returns a regex for a literal. */
  static String quoted(Literal literal) {
    if (!Utf8.isValid(literal.bytes())) {
      throw new BadInputException("with -w, a pattern must be valid UTF-8");
    }
    return Pattern.quote(literal.toString());
  }

  /** Returns the match, but only for the records in which the regex finds nothing. */
  static Match without(String regex, Match match) {
    Filter absent = Filter.field(FOUND).exists(false);
    return match
        .withRegex("^(?:(?s:.*?)(?P<%s>%s))?".formatted(FOUND, regex))
        .withFilter(match.filter() == null ? absent : Filter.and(match.filter(), absent));
  }

  /** Returns how often the patterns of a match stand in a record as whole words. */
  public static long countWholeWords(Match match, byte[] record) {
    String text = LosslessUtf8.decode(record);
    long count = 0;
    for (Literal literal : match.patterns()) {
      String word = literal.toString();
      for (int at = 0; at + word.length() <= text.length(); at++) {
        int end = at + word.length();
        if (text.regionMatches(match.ignoreCase(), at, word, 0, word.length())
            && (at == 0 || !isInWord(text.codePointBefore(at)))
            && (end == text.length() || !isInWord(text.codePointAt(end)))) {
          count++;
        }
      }
    }
    return count;
  }

  private static boolean isInWord(int codePoint) {
    return !ONE_OUTSIDE_WORD.matches(Character.toString(codePoint));
  }
}
