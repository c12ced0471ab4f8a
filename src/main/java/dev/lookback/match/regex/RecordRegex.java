package dev.lookback.match.regex;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.event.Literal;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RejectedException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A regex that runs on the bytes of one record and answers in byte positions. */
public final class RecordRegex {
  /**
   * The first of a range of old Cyrillic letters that make RE2/J loop forever when it ignores case.
   * It follows a letter's case variants until it is back at the letter, and from these it never is.
   */
  private static final int FIRST_UNFOLDABLE = 0x1C80;

  private static final int LAST_UNFOLDABLE = 0x1C88;

  private final RegexAnalysis analysis;
  private final Pattern pattern;

  /**
   * Compiles a regex.
   *
   * @throws RejectedException if it is broken or too large
   */
  public RecordRegex(String regex, boolean ignoreCase) {
    analysis = new RegexAnalysis(regex, ignoreCase);
    if (analysis.ignoresCase() && analysis.names(FIRST_UNFOLDABLE, LAST_UNFOLDABLE)) {
      throw new RejectedException(
          "regex: cannot ignore case in U+1C80 to U+1C88; leave them out of its ranges");
    }
    try {
      pattern = Pattern.compile(regex, ignoreCase ? Pattern.CASE_INSENSITIVE : 0);
    } catch (PatternSyntaxException e) {
      String place = e.getPattern();
      throw new RejectedException(
          "regex: " + e.getDescription() + (place.length() <= 100 ? ": " + place : ""));
    }
  }

  /** Throws {@link RejectedException} if the regex is broken or too large. */
  public static void check(String regex, boolean ignoreCase) {
    new RecordRegex(regex, ignoreCase);
  }

  /** Returns literals of which every match contains at least one; empty if none are known. */
  public List<Literal> requiredLiterals() {
    return analysis.requiredLiterals().stream().map(Literal::of).toList();
  }

  /** Returns whether the required literals may be spelled in any case. */
  public boolean ignoresCase() {
    return analysis.ignoresCase();
  }

  /** Returns about how many instructions the regex compiles to. */
  public long steps() {
    return analysis.steps();
  }

  public long ramBytesUsed() {
    return analysis.compiledBytes();
  }

  /** Returns the first match in {@code text[from, to)}, by its index in {@code text}. */
  public @Nullable Occurrence find(byte[] text, int from, int to) {
    // Decode first: given bytes, RE2/J misses matches that follow a stray continuation byte.
    String decoded = LosslessUtf8.decode(text, from, to);
    Matcher matcher = pattern.matcher(decoded);
    if (!matcher.find()) {
      return null;
    }
    return new Occurrence(
        from + LosslessUtf8.encodedLength(decoded, 0, matcher.start()),
        LosslessUtf8.encodedLength(decoded, matcher.start(), matcher.end()));
  }
}
