package dev.lookback.bytes;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads text that is mostly UTF-8 without losing track of its bytes, as the JDK's decoder does. */
public final class Utf8Bytes {
  /** Stands for a byte that begins no valid character. */
  public static final int INVALID = -1;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Utf8Bytes() {}

  /** Returns the eight bytes from {@code at} on, the first one lowest. */
  static long wordAt(byte[] text, int at) {
    return (long) WORDS.get(text, at);
  }

  public static boolean isAscii(byte[] text, int from, int to) {
    long bits = 0;
    int at = from;
    for (; at <= to - Long.BYTES; at += Long.BYTES) {
      bits |= wordAt(text, at);
    }
    for (; at < to; at++) {
      bits |= text[at];
    }
    return (bits & 0x8080808080808080L) == 0;
  }

  public static boolean isContinuation(byte value) {
    return (value & 0xC0) == 0x80;
  }

  /** Returns the code point that begins at {@code at} and ends by {@code to}, or INVALID. */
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
    boolean surrogate =
        codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
    return length(codePoint) != length || surrogate || codePoint > Character.MAX_CODE_POINT
        ? INVALID
        : codePoint;
  }

  /** Returns the bytes that a code point takes; INVALID takes one. */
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

  /** Decodes each invalid byte as a lone low surrogate, which equals no real character. */
  public static String decodeKeepingBytes(byte[] text, int from, int to) {
    if (isAscii(text, from, to)) {
      return new String(text, from, to - from, ISO_8859_1);
    }
    StringBuilder decoded = new StringBuilder(to - from);
    for (int at = from; at < to; ) {
      int codePoint = codePointAt(text, at, to);
      decoded.appendCodePoint(
          codePoint == INVALID ? Character.MIN_LOW_SURROGATE + (text[at] & 0xFF) : codePoint);
      at += length(codePoint);
    }
    return decoded.toString();
  }

  /** Returns how many bytes a part of what {@link #decodeKeepingBytes} returned came from. */
  public static int originalLength(String decoded, int from, int to) {
    int bytes = 0;
    for (int at = from; at < to; ) {
      int codePoint = decoded.codePointAt(at);
      bytes += Character.getType(codePoint) == Character.SURROGATE ? 1 : length(codePoint);
      at += Character.charCount(codePoint);
    }
    return bytes;
  }
}
