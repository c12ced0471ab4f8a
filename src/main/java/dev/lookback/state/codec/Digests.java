package dev.lookback.state.codec;

import java.io.IOException;
import java.security.MessageDigest;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.util.function.ThrowingConsumer;

/**
 * Computes the SHA-256 of serialized values, which is the same on every machine and in every run.
 */
public final class Digests {
  private Digests() {}

  /** Returns the digest of what the argument writes. */
  public static byte[] of(ThrowingConsumer<DataOutputView, IOException> content) {
    return StateAccess.get(
        () -> {
          DataOutputSerializer bytes = new DataOutputSerializer(128);
          content.accept(bytes);
          return MessageDigest.getInstance("SHA-256").digest(bytes.getCopyOfBuffer());
        });
  }
}
