package dev.lookback.match.regex;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Recognizes the habits of other regex dialects, such as grep's, Perl's and Java's, and says what
 * to write in RE2. Some of them RE2 refuses. Others it accepts with another meaning.
 */
public final class RegexDialects {
  /** Matches one token: quoted text, a class, an escape, the start of a group or a character. */
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?s)\\\\Q.*?(?:\\\\E|\\z)"
              + "|\\[\\^?+]?+(?:[^\\]\\[\\\\]++|\\[:\\^?[a-z<>]+:]|\\\\.|\\[)*+]?"
              + "|\\\\[pPx]\\{[^}]{0,40}}|\\\\[pP][A-Z]|\\\\."
              + "|\\(\\?(?:<[=!]|P[=>]|[=!>#]|:|P?<\\w*+>)|.");

  private static final String USE_ALL_AND_NONE =
      "; to require or exclude other text in the record, use \"all\" and \"none\" (--all, --none)";

  /** What to write for the escapes that only other dialects have. */
  private static final Map<String, String> ESCAPES =
      Map.of(
          "\\Z", "$",
          "\\h", "[ \\t]",
          "\\R", "\\r?\\n",
          "\\e", "\\x1b",
          "\\u", "\\x{...} around the digits",
          "\\y", "\\b",
          "\\m", "\\b",
          "\\M", "\\b");

  private static final Pattern JAVA_CLASS =
      Pattern.compile(
          "\\\\p\\{(Lower|Upper|ASCII|Alpha|Digit|Alnum|Punct|Graph|Print|Blank|Cntrl|XDigit|Space)}");

  private static final Pattern BARE_POSIX_CLASS =
      Pattern.compile("\\[:(alnum|alpha|blank|digit|lower|punct|space|upper|word|xdigit):]");

  private RegexDialects() {}

  /** Names the construct for which RE2 has refused a regex, or returns null if it knows none. */
  static @Nullable String whyRefused(String regex) {
    String previous = "";
    for (String token : tokens(regex)) {
      String reason = whyRefused(token, previous);
      if (reason != null) {
        return reason;
      }
      previous = token;
    }
    return null;
  }

  private static @Nullable String whyRefused(String token, String previous) {
    if (token.matches("\\(\\?<?[=!]")) {
      return "RE2 has no look-around, such as the look-%s %s...)%s"
          .formatted(token.contains("<") ? "behind" : "ahead", token, USE_ALL_AND_NONE);
    }
    if (token.matches("\\\\[1-9kg]|\\(\\?P=")) {
      return "RE2 has no back-references, such as " + token + USE_ALL_AND_NONE;
    }
    if (token.equals("\\K")) {
      return "RE2 has no \\K and no other look-around" + USE_ALL_AND_NONE;
    }
    if (token.equals("(?>")) {
      return "RE2 has no atomic groups, and needs none because it never backtracks; write (?:...)";
    }
    if (token.equals("+") && previous.matches("[*+?]")) {
      return "RE2 has no possessive repeats, such as " + previous + "+; leave out the second sign";
    }
    if (token.matches("\\[\\[:[<>]:]]")) {
      return "RE2 has no " + token + "; write \\b";
    }
    Matcher javaClass = JAVA_CLASS.matcher(token);
    if (javaClass.find()) {
      return "RE2 has no %s; write [[:%s:]], or a Unicode class such as \\pL"
          .formatted(javaClass.group(), javaClass.group(1).toLowerCase(Locale.ROOT));
    }
    return ESCAPES.containsKey(token)
        ? "RE2 has no " + token + "; write " + ESCAPES.get(token)
        : null;
  }

  /** Returns a sentence for each construct of a valid regex that RE2 reads unlike grep or Perl. */
  public static List<String> warnings(String regex) {
    if (!regex.contains("\\")
        && !regex.contains("[:")
        && !regex.contains("$")
        && !regex.startsWith("/")) {
      return List.of();
    }
    Set<String> warnings = new LinkedHashSet<>();
    List<String> tokens = tokens(regex);
    // Whoever writes these knows that the syntax is not that of plain grep.
    boolean isExtended = !Collections.disjoint(tokens, Set.of("(", "(?:", "|", "+", "\\d"));
    for (int i = 0; i < tokens.size(); i++) {
      String token = tokens.get(i);
      if (token.equals("\\<") || token.equals("\\>")) {
        warnings.add(
            "RE2 takes \\< and \\> for the literal characters < and >; write \\b for a word boundary, or < and > without the backslash");
      } else if (token.equals("\\b")
          && (meetsWideLetter(tokens, i, -1) || meetsWideLetter(tokens, i, 1))) {
        warnings.add(
            "RE2 takes \\b for the boundary of an ASCII word, so it does not hold between a space and a letter such as é; write (?:^|[^\\pL\\pN_]) before the word and (?:$|[^\\pL\\pN_]) after it");
      } else if (token.equals("\\{") && isBasicRepeat(tokens, i)) {
        warnings.add(
            "RE2 takes \\{ and \\} for literal braces; write a repeat as {3}, or a brace as [{]");
      } else if (BARE_POSIX_CLASS.matcher(token).matches()) {
        warnings.add(
            "RE2 takes %1$s for any one of these characters; write [%1$s]".formatted(token));
      } else {
        Optional.ofNullable(misplaced(tokens, i, isExtended)).ifPresent(warnings::add);
      }
    }
    if (regex.length() > 3 && regex.startsWith("/") && regex.matches("(?s).*/(i|gi|ig)")) {
      warnings.add(
          "RE2 takes the slashes and the i of /.../i for text to find; leave them out, and set ignoreCase");
    }
    return List.copyOf(warnings);
  }

  /** Returns a sentence if a token's neighbours show that it means something else in RE2. */
  private static @Nullable String misplaced(List<String> tokens, int at, boolean isExtended) {
    String before = at > 0 ? tokens.get(at - 1) : "";
    String after = at + 1 < tokens.size() ? tokens.get(at + 1) : "";
    String token = tokens.get(at);
    if (token.equals("\\|") && (before + after).matches("[a-z][a-z]") && !isExtended) {
      return "RE2 takes \\| for a literal bar; write | between alternatives, or the bar as [|]";
    }
    if (token.equals("\\+") && before.matches("(?s)\\[.+")) {
      return "RE2 takes \\+ for a literal plus; write + for a repeat, or the plus as [+]";
    }
    if (token.equals("\\\\")
        && after.matches("[dsw]")
        && at + 2 < tokens.size()
        && tokens.get(at + 2).matches("[*+{]")) {
      return "RE2 takes \\\\%1$s for a backslash and the letter %1$s; outside double quotes, write \\%1$s"
          .formatted(after);
    }
    if (token.equals("$") && after.matches("[\\w{]")) {
      return "RE2 takes $ for the end of the text, so nothing can follow it; write the sign as \\$";
    }
    if (token.equals("\\b")
        && (before.isEmpty() || after.isEmpty())
        && (before + after).matches("\\\\[\\[\\]()]")) {
      return "\\b beside a bracket holds only if a letter or a digit is on its other side; leave it out";
    }
    return null;
  }

  /**
   * Returns whether the text on one side of a token can begin with a letter outside ASCII. If a
   * group is on that side, each of its alternatives is looked at.
   *
   * @param step 1 for the right side, -1 for the left
   */
  private static boolean meetsWideLetter(List<String> tokens, int from, int step) {
    boolean isAtEdge = true;
    int depth = 0;
    // A bound on the distance keeps a regex with many boundaries from taking quadratic time.
    for (int at = from + step, seen = 0;
        at >= 0 && at < tokens.size() && seen < 500;
        at += step, seen++) {
      String token = tokens.get(at);
      if (token.startsWith("(") || token.equals(")")) {
        depth = Math.max(0, depth + (token.equals(")") ? -step : step));
      } else if (token.equals("|") && depth > 0) {
        isAtEdge = true;
      } else if (!"*+?".contains(token)) {
        if (isAtEdge && hasWideLetter(token, step)) {
          return true;
        }
        isAtEdge = false;
      }
      if (depth == 0 && !isAtEdge) {
        return false;
      }
    }
    return false;
  }

  private static boolean hasWideLetter(String token, int step) {
    if (token.startsWith("\\Q")) {
      String text = token.substring(2, token.length() - (token.endsWith("\\E") ? 2 : 0));
      return !text.isEmpty()
          && isWideLetter(step > 0 ? text.codePointAt(0) : text.codePointBefore(text.length()));
    }
    return !token.startsWith("[^")
        && (token.matches("\\\\pL|\\\\p\\{(L.?|(?!Common|Inherited)[A-Z][a-z]{2,})}")
            || token.codePoints().anyMatch(RegexDialects::isWideLetter));
  }

  private static boolean isWideLetter(int c) {
    return c >= 0x80
        && (Character.isLetterOrDigit(c) || Character.getType(c) == Character.NON_SPACING_MARK);
  }

  /** Returns whether a repeat of grep's basic syntax follows a class or a dot here. */
  private static boolean isBasicRepeat(List<String> tokens, int at) {
    String ahead = String.join("", tokens.subList(at, Math.min(tokens.size(), at + 9)));
    return at > 0
        && tokens.get(at - 1).matches("(?s)\\[.*|\\.|\\\\[dws)]")
        && ahead.matches("(?s)\\\\\\{\\d+,?\\d*\\\\}.*");
  }

  private static List<String> tokens(String regex) {
    List<String> tokens = new ArrayList<>();
    for (Matcher token = TOKEN.matcher(regex); token.find(); ) {
      tokens.add(token.group());
    }
    return tokens;
  }
}
