package dev.lookback.match.field;

import org.jspecify.annotations.Nullable;

/**
 * A number of any length, which is read and compared exactly and in linear time. BigDecimal takes
 * quadratic time to read one.
 *
 * @param sign -1, 0 or 1
 * @param digits without leading and trailing zeros
 * @param exponent the power of ten by which 0.digits is multiplied
 */
public record Decimal(int sign, String digits, long exponent) implements Comparable<Decimal> {
  /** A greater exponent is read as this one. */
  private static final long MAX_EXPONENT = 100_000_000_000_000_000L;

  /** Returns null unless the text is digits, with an optional minus, fraction and exponent. */
  public static @Nullable Decimal parse(String text) {
    int start = text.startsWith("-") ? 1 : 0;
    int point = endOfDigits(text, start);
    int end = text.startsWith(".", point) ? endOfDigits(text, point + 1) : point;
    Long exponent = end == text.length() ? Long.valueOf(0) : exponentAt(text, end);
    if (point == start || end == point + 1 || exponent == null) {
      return null;
    }
    int first = start;
    while (first < end && (text.charAt(first) == '0' || first == point)) {
      first++;
    }
    int last = end;
    while (last > first && (text.charAt(last - 1) == '0' || last - 1 == point)) {
      last--;
    }
    return first == last
        ? new Decimal(0, "", 0)
        : new Decimal(
            start == 0 ? 1 : -1,
            text.substring(first, last).replace(".", ""),
            exponent + point - first + (first > point ? 1 : 0));
  }

  /**
   * Returns whether every number compares with this one exactly, even one whose exponent was cut.
   */
  public boolean canBeBound() {
    return Math.abs(exponent) < MAX_EXPONENT / 2;
  }

  @Override
  public int compareTo(Decimal other) {
    if (sign != other.sign) {
      return Integer.compare(sign, other.sign);
    }
    return sign
        * (exponent != other.exponent
            ? Long.compare(exponent, other.exponent)
            : digits.compareTo(other.digits));
  }

  private static @Nullable Long exponentAt(String text, int at) {
    boolean isNegative = text.startsWith("-", at + 1);
    int start = at + (isNegative || text.startsWith("+", at + 1) ? 2 : 1);
    if ((text.charAt(at) | ' ') != 'e'
        || start == text.length()
        || endOfDigits(text, start) < text.length()) {
      return null;
    }
    long exponent = 0;
    for (int i = start; i < text.length(); i++) {
      exponent = Math.min(MAX_EXPONENT, 10 * exponent + text.charAt(i) - '0');
    }
    return isNegative ? -exponent : exponent;
  }

  private static int endOfDigits(String text, int from) {
    int at = from;
    while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
      at++;
    }
    return at;
  }
}
