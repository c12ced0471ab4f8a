package dev.lookback.match;

import org.jspecify.annotations.Nullable;

/** A place where a pattern occurs. The offset counts from the start of a stream or of an array. */
public record Occurrence(long offset, int length) {
  /**
   * Returns the older of {@code known}, which may be null, and the given occurrence. The older one
   * has the smaller offset or, at equal offsets, the smaller length.
   */
  public static Occurrence older(@Nullable Occurrence known, long offset, int length) {
    boolean keep =
        known != null
            && (known.offset < offset || (known.offset == offset && known.length <= length));
    return known != null && keep ? known : new Occurrence(offset, length);
  }

  public Occurrence movedBy(long distance) {
    return new Occurrence(offset + distance, length);
  }
}
