package dev.lookback.jobs.replay;

import static dev.lookback.jobs.input.Suggestions.quote;

import dev.lookback.match.warning.Characters;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Notices keys that look like one tenant to a person, and are different ones to the operator. */
final class KeySpellings {
  /** Later keys are not compared, so that memory stays bounded. */
  private static final int MAX_KEYS = 100_000;

  private final Set<String> seen = new HashSet<>();
  private final Map<String, String> firstByLook = new HashMap<>();

  /** Returns a warning the first time that such a key is given, and null otherwise. */
  @Nullable String warning(String key) {
    if (seen.size() == MAX_KEYS || !seen.add(key)) {
      return null;
    }
    String look =
        Normalizer.normalize(key, Normalizer.Form.NFKC)
            .replaceAll("\\p{Cf}", "")
            .strip()
            .toLowerCase(Locale.ROOT);
    String other = firstByLook.putIfAbsent(look, key);
    String sentence =
        other == null
            ? Characters.oddName(key)
            : "%s is another tenant than %s, because case, spaces and the coding of accents count; spell them alike"
                .formatted(quote(key), quote(other));
    return sentence == null ? null : "key: " + sentence;
  }
}
