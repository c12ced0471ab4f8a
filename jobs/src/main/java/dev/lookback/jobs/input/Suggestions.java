package dev.lookback.jobs.input;

import dev.lookback.event.Origin;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeSet;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.similarity.LevenshteinDistance;

/**
 * Helps to word error messages: it quotes a wrong value, and suggests the name that was probably
 * meant.
 */
public final class Suggestions {
  private static final int MAX_LISTED = 64;

  /** A word of up to this many characters is near a name at one edit, and a longer one at two. */
  private static final int SHORT_WORD = 5;

  private Suggestions() {}

  /**
   * Returns {@code ; did you mean "x"?} if a valid name is near the wrong one. Otherwise it returns
   * a list of the valid names, or an empty string if they are too many.
   */
  public static String didYouMean(String wrong, Collection<String> right) {
    return nearest(wrong, right)
        .map(name -> "; did you mean " + quote(name) + "?")
        .orElseGet(
            () ->
                right.isEmpty() || right.size() > MAX_LISTED
                    ? ""
                    : "; the valid names are " + String.join(", ", new TreeSet<>(right)));
  }

  /** Returns the valid name that the wrong one is most likely a slip for, if any is that near. */
  public static Optional<String> nearest(String wrong, Collection<String> right) {
    String typed = essence(excerpt(wrong));
    return right.stream()
        .filter(name -> isNear(typed, essence(name)))
        .min(
            Comparator.<String>comparingInt(name -> distance(typed, essence(name)))
                .thenComparing(Comparator.naturalOrder()));
  }

  /** Returns the value in quotes, cut short if it is long. */
  public static String quote(String value) {
    String excerpt = excerpt(value);
    return '"' + excerpt + (excerpt.length() < value.length() ? "...\"" : "\"");
  }

  private static String excerpt(String value) {
    return new Origin("", value).input();
  }

  /** Drops what people get wrong without misspelling a name: case, dashes and spaces. */
  private static String essence(String name) {
    return name.replaceAll("[-_\\p{Z}\\p{Cf}\\s]", "").toLowerCase(Locale.ROOT);
  }

  /** A section that both names begin with, such as "lookback.", does not make a word long. */
  private static boolean isNear(String typed, String name) {
    String common = StringUtils.getCommonPrefix(typed, name);
    int word = typed.length() - Math.max(common.lastIndexOf('.'), common.lastIndexOf('/')) - 1;
    boolean isLong =
        word > SHORT_WORD || (word > 3 && word + name.length() - typed.length() > SHORT_WORD);
    int allowed = isLong ? 2 : word > 2 || name.length() == typed.length() + 1 ? 1 : 0;
    return distance(typed, name) <= (typed.length() < 2 ? 0 : allowed);
  }

  /**
   * Returns the edit distance. Swapping two neighbours is one edit. If the user typed four or more
   * characters from the start of the name, that too is one edit, however much is missing.
   */
  private static int distance(String typed, String name) {
    int edits = LevenshteinDistance.getDefaultInstance().apply(typed, name);
    int at = StringUtils.indexOfDifference(typed, name);
    boolean isSwap =
        edits == 2
            && typed.length() == name.length()
            && at + 1 < typed.length()
            && name.equals(
                typed.substring(0, at)
                    + typed.charAt(at + 1)
                    + typed.charAt(at)
                    + typed.substring(at + 2));
    return isSwap || (typed.length() > 3 && name.startsWith(typed)) ? Math.min(edits, 1) : edits;
  }
}
