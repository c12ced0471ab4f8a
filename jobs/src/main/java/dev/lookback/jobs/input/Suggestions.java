package dev.lookback.jobs.input;

import dev.lookback.event.Origin;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Words for messages about a name or a value that is wrong. */
public final class Suggestions {
  private Suggestions() {}

  /** Returns {@code ; did you mean "x"?} for the nearest of the right names, if there are any. */
  public static String didYouMean(String wrong, Collection<String> right) {
    String typed = excerpt(wrong).toLowerCase(Locale.ROOT);
    return right.stream()
        .min(
            Comparator.<String>comparingInt(name -> distance(typed, name.toLowerCase(Locale.ROOT)))
                .thenComparing(Comparator.naturalOrder()))
        .map(name -> "; did you mean " + quote(name) + "?")
        .orElse("");
  }

  /** Quotes the beginning of a value. */
  public static String quote(String value) {
    String excerpt = excerpt(value);
    return '"' + excerpt + (excerpt.length() < value.length() ? "...\"" : "\"");
  }

  private static String excerpt(String value) {
    return new Origin("", value).input();
  }

  /** A name that was cut short counts as one slip, however much is missing. */
  private static int distance(String typed, String name) {
    int edits = LevenshteinDistance.getDefaultInstance().apply(typed, name);
    return typed.length() > 3 && name.startsWith(typed) ? Math.min(edits, 1) : edits;
  }
}
