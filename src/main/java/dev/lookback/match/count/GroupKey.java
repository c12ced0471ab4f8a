package dev.lookback.match.count;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells a group from the others of its rule: 128 bits of the SHA-256 of its values. */
public record GroupKey(long high, long low) {
  static GroupKey of(List<@Nullable String> values) {
    MessageDigest digest;
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
    for (String value : values) {
      ByteBuffer bytes =
          ByteBuffer.allocate(
              Integer.BYTES + (value == null ? 0 : Character.BYTES * value.length()));
      bytes
          .putInt(value == null ? -1 : value.length())
          .asCharBuffer()
          .put(value == null ? "" : value);
      digest.update(bytes.array());
    }
    ByteBuffer hash = ByteBuffer.wrap(digest.digest());
    return new GroupKey(hash.getLong(), hash.getLong());
  }
}
