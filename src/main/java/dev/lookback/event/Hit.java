package dev.lookback.event;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An occurrence as a result lists it, together with the record that holds its last byte.
 *
 * @param offset where the occurrence begins in the key's stream
 * @param length the occurrence's length in bytes
 * @param timestamp the record's timestamp
 * @param recordNumber the record's number; each key counts its records from 1
 * @param record the record's text, cut to the window and to 1 KiB around the occurrence
 * @param before the records before it, oldest first; null unless the query asked for context
 * @param after the records after it, oldest first; null unless the query asked for context
 */
public record Hit(
    long offset,
    int length,
    long timestamp,
    long recordNumber,
    String record,
    @Nullable List<String> before,
    @Nullable List<String> after) {

  /** Copies the lists. */
  public Hit {
    before = before == null ? null : List.copyOf(before);
    after = after == null ? null : List.copyOf(after);
  }
}
