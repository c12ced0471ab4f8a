package dev.lookback.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

/** UTF-8 on arrays of bytes. Unlike the JDK's decoder, it tells exactly which bytes are invalid. */
public final class Utf8 {
  /** Takes the place of a code point for a byte that begins no valid character. */
  public static final int INVALID = -1;

  static final char REPLACEMENT = 0xFFFD;

  private Utf8() {}

  public static boolean isAscii(byte[] text, int from, int to) {
    long bits = 0;
    int at = from;
    for (; at <= to - Long.BYTES; at += Long.BYTES) {
      bits |= Words.longAt(text, at);
    }
    for (; at < to; at++) {
      bits |= text[at];
    }
    return (bits & 0x8080808080808080L) == 0;
  }

  /** Returns whether a byte has the form of a character's second, third or fourth byte. */
  public static boolean isContinuation(byte value) {
    return (value & 0xC0) == 0x80;
  }

  /**
   * Returns the code point that begins at {@code text[at]}, or {@link #INVALID} if the bytes there
   * are not a valid character that ends at or before {@code to}.
   */
  public static int codePointAt(byte[] text, int at, int to) {
    int lead = text[at] & 0xFF;
    if (lead < 0x80) {
      return lead;
    }
    int length = Integer.numberOfLeadingZeros(~lead << 24);
    if (length < 2 || length > 4 || length > to - at) {
      return INVALID;
    }
    int codePoint = lead & (0x7F >> length);
    for (int i = 1; i < length; i++) {
      if (!isContinuation(text[at + i])) {
        return INVALID;
      }
      codePoint = codePoint << 6 | (text[at + i] & 0x3F);
    }
    return length(codePoint) != length
            || isSurrogate(codePoint)
            || codePoint > Character.MAX_CODE_POINT
        ? INVALID
        : codePoint;
  }

  /** Returns how many bytes a code point takes in UTF-8, and 1 for {@link #INVALID}. */
  public static int length(int codePoint) {
    return codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
  }

  /** Writes a code point, and returns the index after it. */
  public static int encode(int codePoint, byte[] into, int at) {
    int length = length(codePoint);
    int lead = length == 1 ? 0 : 0xFF00 >> length;
    into[at] = (byte) (lead | codePoint >> (6 * (length - 1)));
    for (int i = 1; i < length; i++) {
      into[at + i] = (byte) (0x80 | (codePoint >> (6 * (length - 1 - i)) & 0x3F));
    }
    return at + length;
  }

  /**
   * Encodes a string. Half a surrogate pair becomes U+FFFD. The JDK would write a {@code ?} for it,
   * which would then match a real question mark.
   */
  public static byte[] encode(String text) {
    if (isValid(text)) {
      return text.getBytes(UTF_8);
    }
    int[] whole = text.codePoints().map(c -> isSurrogate(c) ? REPLACEMENT : c).toArray();
    return new String(whole, 0, whole.length).getBytes(UTF_8);
  }

  /** Returns whether the text has only whole characters, and so no half of a surrogate pair. */
  public static boolean isValid(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (Character.isSurrogate(text.charAt(at))) {
        return text.codePoints().noneMatch(Utf8::isSurrogate);
      }
    }
    return true;
  }

  /** Returns whether the bytes are UTF-8. */
  public static boolean isValid(byte[] bytes) {
    if (isAscii(bytes, 0, bytes.length)) {
      return true;
    }
    for (int at = 0; at < bytes.length; ) {
      int codePoint = codePointAt(bytes, at, bytes.length);
      if (codePoint == INVALID) {
        return false;
      }
      at += length(codePoint);
    }
    return true;
  }

  static boolean isSurrogate(int codePoint) {
    return codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
  }
}
