package dev.lookback.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;

/**
 * Converts any bytes to a string and back without loss. Valid UTF-8 is decoded as usual. A byte
 * that is not valid UTF-8 becomes the lone surrogate U+DC00 plus its value, as with Python's {@code
 * surrogateescape}.
 */
public final class LosslessUtf8 {
  private static final int ESCAPE = 0xDC00;

  private LosslessUtf8() {}

  /** Returns a string that {@link #encode} turns back into these bytes. */
  public static String decode(byte[] bytes) {
    return decode(bytes, 0, bytes.length);
  }

  /** Decodes {@code bytes[from, to)}. */
  public static String decode(byte[] bytes, int from, int to) {
    String plain = new String(bytes, from, to - from, UTF_8);
    if (plain.indexOf(Utf8.REPLACEMENT) < 0) {
      return plain;
    }
    StringBuilder text = new StringBuilder(to - from);
    for (int at = from; at < to; ) {
      int codePoint = Utf8.codePointAt(bytes, at, to);
      text.appendCodePoint(codePoint == Utf8.INVALID ? escape(bytes[at]) : codePoint);
      at += Utf8.length(codePoint);
    }
    return text.toString();
  }

  /** Returns the code point that stands for an invalid byte. */
  public static int escape(byte invalid) {
    return ESCAPE + (invalid & 0xFF);
  }

  /** Returns how many bytes the chars {@code [from, to)} of a decoded text came from. */
  public static int encodedLength(String text, int from, int to) {
    int bytes = 0;
    for (int at = from; at < to; ) {
      int codePoint = text.codePointAt(at);
      bytes += escapedByte(codePoint) >= 0 ? 1 : Utf8.length(codePoint);
      at += Character.charCount(codePoint);
    }
    return bytes;
  }

  /** Encodes text, restoring each escaped byte. Any other lone surrogate becomes U+FFFD. */
  public static byte[] encode(String text) {
    if (Utf8.isValid(text)) {
      return text.getBytes(UTF_8);
    }
    byte[] bytes = new byte[encodedLength(text, 0, text.length())];
    int length = 0;
    for (int at = 0; at < text.length(); ) {
      int codePoint = text.codePointAt(at);
      if (escapedByte(codePoint) >= 0) {
        bytes[length++] = (byte) escapedByte(codePoint);
      } else {
        length =
            Utf8.encode(Utf8.isSurrogate(codePoint) ? Utf8.REPLACEMENT : codePoint, bytes, length);
      }
      at += Character.charCount(codePoint);
    }
    return bytes;
  }

  /**
   * Returns the invalid byte that a code point of decoded text escapes, or -1 if it is no escape.
   */
  public static int escapedByte(int codePoint) {
    return codePoint >= ESCAPE + 0x80 && codePoint <= ESCAPE + 0xFF ? codePoint - ESCAPE : -1;
  }

  /**
   * Returns a reader that decodes a stream as {@link #decode(byte[])} does. Closing the reader
   * leaves the stream open.
   */
  public static Reader reader(InputStream in) {
    return new EscapingReader(in);
  }

  private static final class EscapingReader extends Reader {
    private static final int BUFFER = 1024;

    private final InputStream in;
    private final CharsetDecoder decoder = UTF_8.newDecoder();
    private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).flip();
    private final CharBuffer chars = CharBuffer.allocate(BUFFER).flip();

    EscapingReader(InputStream in) {
      this.in = in;
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
      if (!chars.hasRemaining() && !refill()) {
        return -1;
      }
      int count = Math.min(length, chars.remaining());
      chars.get(into, offset, count);
      return count;
    }

    private boolean refill() throws IOException {
      bytes.compact();
      int read = in.readNBytes(bytes.array(), bytes.position(), bytes.remaining());
      boolean ended = read < bytes.remaining();
      bytes.limit(bytes.position() + read).position(0);
      chars.clear();
      decoder.reset();
      while (decoder.decode(bytes, chars, ended).isError()) {
        chars.put((char) escape(bytes.get()));
      }
      return chars.flip().hasRemaining();
    }

    @Override
    public void close() {}
  }
}
