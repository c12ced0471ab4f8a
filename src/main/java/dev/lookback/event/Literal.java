package dev.lookback.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.bytes.Utf8;
import java.io.Serializable;
import java.util.Arrays;

/** An immutable string of bytes to look for. */
public final class Literal implements Serializable {
  private static final long serialVersionUID = 1L;

  private final byte[] bytes;

  private Literal(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Returns {@code text} in UTF-8. */
  public static Literal of(String text) {
    return new Literal(Utf8.encode(text));
  }

  /** Returns a literal of these bytes, which need not be UTF-8. */
  public static Literal of(byte[] bytes) {
    return new Literal(bytes.clone());
  }

  /** Returns a copy of the bytes. */
  public byte[] bytes() {
    return bytes.clone();
  }

  /** Returns the number of bytes. */
  public int length() {
    return bytes.length;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Literal that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  /** Returns the bytes as text; those that are not UTF-8 show as U+FFFD. */
  @Override
  public String toString() {
    return new String(bytes, UTF_8);
  }
}
