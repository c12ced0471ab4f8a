package dev.lookback.match.field;

import org.jspecify.annotations.Nullable;

/** The fields of one record. */
public interface Fields {
  /** Returns a field's value, or null if the record has no such field. */
  @Nullable String get(String name);
}
