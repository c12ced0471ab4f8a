package dev.lookback.match.field;

/** Finds a record's {@code name=value} pairs, from left to right. */
final class Pairs {
  private Pairs() {}

  static Members of(String text) {
    Members members = new Members(text);
    int at = 0;
    while (at < text.length()) {
      int equals = at;
      while (equals < text.length() && isInName(text.charAt(equals), equals == at)) {
        equals++;
      }
      int end = equals;
      if (equals > at && text.startsWith("=", equals)) {
        // A later =" would close this value, so the search fails at most once for a record.
        int quote = text.startsWith("\"", equals + 1) ? Escapes.closingQuote(text, equals + 2) : -1;
        end = quote >= 0 ? quote : endOfWord(text, equals);
        members.add(
            at,
            equals - at,
            quote >= 0 ? Members.Form.QUOTED : Members.Form.AS_WRITTEN,
            equals + (quote >= 0 ? 2 : 1),
            end);
      }
      at = endOfWord(text, end) + 1;
    }
    return members;
  }

  /** Returns whether a character is ASCII white space. */
  static boolean isSpace(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
  }

  private static int endOfWord(String text, int from) {
    int at = from;
    while (at < text.length() && !isSpace(text.charAt(at))) {
      at++;
    }
    return at;
  }

  private static boolean isInName(char c, boolean isFirst) {
    return (c >= 'a' && c <= 'z')
        || (c >= 'A' && c <= 'Z')
        || c == '_'
        || (!isFirst && ((c >= '0' && c <= '9') || c == '.' || c == '-'));
  }
}
