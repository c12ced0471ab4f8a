package dev.lookback.jobs.input;

import dev.lookback.event.Origin;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import org.apache.commons.text.similarity.LevenshteinDistance;

/**
 * Helps to word error messages: it quotes a wrong value, and suggests the name that was probably
 * meant.
 */
public final class Suggestions {
  private Suggestions() {}

  /**
   * Returns {@code ; did you mean "x"?} with the valid name that is most like the wrong one.
   * Returns an empty string if there are no valid names.
   */
  public static String didYouMean(String wrong, Collection<String> right) {
    String typed = excerpt(wrong).toLowerCase(Locale.ROOT);
    return right.stream()
        .min(
            Comparator.<String>comparingInt(name -> distance(typed, name.toLowerCase(Locale.ROOT)))
                .thenComparing(Comparator.naturalOrder()))
        .map(name -> "; did you mean " + quote(name) + "?")
        .orElse("");
  }

  /** Returns the value in quotes, cut short if it is long. */
  public static String quote(String value) {
    String excerpt = excerpt(value);
    return '"' + excerpt + (excerpt.length() < value.length() ? "...\"" : "\"");
  }

  private static String excerpt(String value) {
    return new Origin("", value).input();
  }

  /**
   * Returns the edit distance. If the user typed four or more characters from the start of the
   * name, that counts as at most one edit, however much is missing.
   */
  private static int distance(String typed, String name) {
    int edits = LevenshteinDistance.getDefaultInstance().apply(typed, name);
    return typed.length() > 3 && name.startsWith(typed) ? Math.min(edits, 1) : edits;
  }
}
