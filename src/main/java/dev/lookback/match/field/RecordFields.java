package dev.lookback.match.field;

import dev.lookback.bytes.LosslessUtf8;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The fields that a record has by itself, as JSON or as {@code name=value} pairs. The record is
 * decoded and parsed at most once, and only when that is first needed. Its bytes must not change
 * until then.
 */
public final class RecordFields implements Fields {
  private final byte[] bytes;
  private final int from;
  private final int to;
  private @Nullable String text;
  private byte @Nullable [] unescaped;
  private @Nullable Members members;

  /** The values that have been asked for. Many rules may ask for the same field. */
  private @Nullable Map<String, Optional<String>> known;

  /** Takes the record in {@code bytes[from, to)}, without what framing added. */
  public RecordFields(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.from = from;
    this.to = to;
  }

  /** Returns the record as {@link LosslessUtf8} decodes it. */
  public String text() {
    if (text == null) {
      text = LosslessUtf8.decode(bytes, from, to);
    }
    return text;
  }

  /**
   * Returns the record with JSON's escapes decoded, or no bytes if it has no backslash. It is not
   * parsed.
   */
  public byte[] withoutEscapes() {
    if (unescaped == null) {
      int at = from;
      while (at < to && bytes[at] != '\\') {
        at++;
      }
      unescaped = at == to ? new byte[0] : LosslessUtf8.encode(Escapes.decodeJson(text()));
    }
    return unescaped;
  }

  /** Returns whether the bytes are no longer needed. */
  public boolean isDecoded() {
    return text != null;
  }

  @Override
  public @Nullable String get(String name) {
    if (members == null || known == null) {
      Members json = JsonMembers.of(text());
      members = json != null ? json : Pairs.of(text());
      known = new HashMap<>();
    }
    Optional<String> value = known.get(name);
    if (value == null) {
      value = Optional.ofNullable(members.find(name));
      known.put(name, value);
    }
    return value.orElse(null);
  }
}
