package dev.lookback.match.field;

import java.util.HexFormat;
import java.util.Set;

/** Decodes the escapes in quoted values, and says how they can hide a literal from a search. */
public final class Escapes {
  /** The letters of JSON's short escapes, and what each stands for. */
  private static final String LETTERS = "\"\\/bfnrt";

  private static final String MEANINGS = "\"\\/\b\f\n\r\t";

  private static final int HEX_DIGITS = 4;

  private Escapes() {}

  /** Returns the index of the first quote from {@code from} on that is not escaped, or -1. */
  static int closingQuote(String text, int from) {
    for (int quote = text.indexOf('"', from); quote >= 0; quote = text.indexOf('"', quote + 1)) {
      int backslashes = 0;
      while (quote - backslashes > from && text.charAt(quote - backslashes - 1) == '\\') {
        backslashes++;
      }
      if (backslashes % 2 == 0) {
        return quote;
      }
    }
    return -1;
  }

  /**
   * Decodes JSON's escapes, and leaves other backslashes as they are. Given a whole JSON record,
   * the result holds each of its decoded strings.
   */
  public static String decodeJson(String text) {
    return decode(text, LETTERS.length(), true);
  }

  /** Decodes the value of a pair, in which only a quote and a backslash can be escaped. */
  static String decodeQuoted(String text) {
    return decode(text, 2, false);
  }

  private static String decode(String text, int knownLetters, boolean knowsHex) {
    int at = text.indexOf('\\');
    if (at < 0) {
      return text;
    }
    StringBuilder decoded = new StringBuilder(text.length());
    int done = 0;
    for (; at >= 0 && at + 1 < text.length(); at = text.indexOf('\\', Math.max(done, at + 1))) {
      int letter = LETTERS.indexOf(text.charAt(at + 1));
      if (letter >= 0 && letter < knownLetters) {
        decoded.append(text, done, at).append(MEANINGS.charAt(letter));
        done = at + 2;
      } else if (knowsHex && text.charAt(at + 1) == 'u' && hasHexDigits(text, at + 2)) {
        decoded.append(text, done, at);
        done = at + 2 + HEX_DIGITS;
        decoded.append((char) HexFormat.fromHexDigits(text, at + 2, done));
      }
    }
    return decoded.append(text, done, text.length()).toString();
  }

  private static boolean hasHexDigits(String text, int from) {
    int at = from;
    while (at < Math.min(text.length(), from + HEX_DIGITS)
        && HexFormat.isHexDigit(text.charAt(at))) {
      at++;
    }
    return at == from + HEX_DIGITS;
  }

  /**
   * Returns the longest piece of a value that only a JSON escape can hide: it has no quote, no
   * backslash and no half of a character. It may be empty.
   */
  public static String longestPlainPiece(String value) {
    String longest = "";
    int start = 0;
    for (int at = 0; at <= value.length(); ) {
      int c = at < value.length() ? value.codePointAt(at) : '"';
      int next = at + Character.charCount(c);
      if (c == '"' || c == '\\' || Character.getType(c) == Character.SURROGATE) {
        longest = at - start > longest.length() ? value.substring(start, at) : longest;
        start = next;
      }
      at = next;
    }
    return longest;
  }

  /**
   * Adds the beginnings of all the ways in which JSON can escape a character. Leaving out the last
   * digit keeps them few.
   */
  public static void addBeginnings(int codePoint, Set<String> beginnings) {
    int letter = MEANINGS.indexOf(codePoint);
    if (letter >= 0) {
      beginnings.add("\\" + LETTERS.charAt(letter));
    }
    String digits = HexFormat.of().toHexDigits(Character.toChars(codePoint)[0]);
    for (int upper = 0; upper < 1 << (HEX_DIGITS - 1); upper++) {
      StringBuilder beginning = new StringBuilder("\\").append('u');
      for (int i = 0; i < HEX_DIGITS - 1; i++) {
        beginning.append(
            (upper >> i & 1) == 0 ? digits.charAt(i) : Character.toUpperCase(digits.charAt(i)));
      }
      beginnings.add(beginning.toString());
    }
  }
}
