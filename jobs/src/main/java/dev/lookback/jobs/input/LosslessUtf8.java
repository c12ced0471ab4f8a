package dev.lookback.jobs.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;

/**
 * UTF-8 that carries any bytes through a string: a byte that is not UTF-8 becomes the lone
 * surrogate U+DC00 plus its value, as with Python's {@code surrogateescape}.
 */
public final class LosslessUtf8 {
  private static final int ESCAPE = 0xDC00;
  private static final char REPLACEMENT = 0xFFFD;

  private LosslessUtf8() {}

  /** Returns a string that {@link #encode} turns back into these bytes. */
  public static String decode(byte[] bytes) {
    String plain = new String(bytes, UTF_8);
    if (plain.indexOf(REPLACEMENT) < 0) {
      return plain;
    }
    StringWriter text = new StringWriter(bytes.length);
    try {
      reader(new ByteArrayInputStream(bytes)).transferTo(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Encodes text. A lone surrogate that stands for no byte becomes U+FFFD. */
  public static byte[] encode(String text) {
    int at = nextLoneSurrogate(text, 0);
    if (at < 0) {
      return text.getBytes(UTF_8);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(text.length());
    int done = 0;
    for (; at >= 0; at = nextLoneSurrogate(text, done)) {
      bytes.writeBytes(text.substring(done, at).getBytes(UTF_8));
      int escaped = escapedByte(text.charAt(at));
      if (escaped >= 0) {
        bytes.write(escaped);
      } else {
        bytes.writeBytes(String.valueOf(REPLACEMENT).getBytes(UTF_8));
      }
      done = at + 1;
    }
    bytes.writeBytes(text.substring(done).getBytes(UTF_8));
    return bytes.toByteArray();
  }

  /** Returns the byte that a code point of decoded text stands for, or -1 for a character. */
  public static int escapedByte(int codePoint) {
    return codePoint >= ESCAPE + 0x80 && codePoint <= ESCAPE + 0xFF ? codePoint - ESCAPE : -1;
  }

  /** Returns whether the text consists of whole characters only. */
  public static boolean isValid(String text) {
    return nextLoneSurrogate(text, 0) < 0;
  }

  /** Returns whether the bytes are UTF-8. */
  public static boolean isValid(byte[] bytes) {
    for (byte b : bytes) {
      if (b < 0) {
        return isValid(decode(bytes));
      }
    }
    return true;
  }

  /** Decodes a stream, which is left open. */
  public static Reader reader(InputStream in) {
    return new EscapingReader(in);
  }

  private static int nextLoneSurrogate(String text, int from) {
    for (int at = from; at < text.length(); at++) {
      if (Character.isSurrogate(text.charAt(at))) {
        if (Character.isBmpCodePoint(text.codePointAt(at))) {
          return at;
        }
        at++;
      }
    }
    return -1;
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
        chars.put((char) (ESCAPE + (bytes.get() & 0xFF)));
      }
      return chars.flip().hasRemaining();
    }

    @Override
    public void close() {}
  }
}
