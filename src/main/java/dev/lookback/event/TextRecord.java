package dev.lookback.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.bytes.Utf8;
import java.util.Arrays;
import java.util.Objects;

/**
 * One piece of a key's text: a log line, a stack trace, a chunk of DNA.
 *
 * @param <K> the type of the key
 * @param key the tenant
 * @param timestamp epoch milliseconds
 * @param text any bytes, without the newline that framing adds. The array is not copied, so it must
 *     not be changed afterwards.
 */
public record TextRecord<K>(K key, long timestamp, byte[] text) {
  /** Refuses nulls. */
  public TextRecord {
    Objects.requireNonNull(key, "key");
    Objects.requireNonNull(text, "text");
  }

  /** Returns a record of {@code text} in UTF-8. */
  public static <K> TextRecord<K> of(K key, long timestamp, String text) {
    return new TextRecord<>(key, timestamp, Utf8.encode(text));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof TextRecord<?> that
        && key.equals(that.key)
        && timestamp == that.timestamp
        && Arrays.equals(text, that.text);
  }

  @Override
  public int hashCode() {
    return Objects.hash(key, timestamp, Arrays.hashCode(text));
  }

  @Override
  public String toString() {
    return "TextRecord[" + key + ", " + timestamp + ", " + new String(text, UTF_8) + "]";
  }
}
