package dev.lookback.state.keyed;

import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.value.KeyEvent;
import java.util.ArrayList;
import java.util.List;

/**
 * The newest records of one key's open chunk, which have not been written to state yet. Most never
 * need a write of their own, because the chunk fills up first and is written as a whole. The rest
 * are written before a snapshot, or when the key is evicted.
 */
final class WriteBuffer {
  /** The estimated heap of a buffered record, apart from its text. */
  private static final int OVERHEAD_BYTES = 56;

  /**
   * The limit on the bytes in all write buffers of a subtask. With 0, every record is written at
   * once.
   */
  static final class Allowance {
    private final long limit;
    private long used;

    Allowance(long limit) {
      this.limit = limit;
    }

    long usedBytes() {
      return used;
    }
  }

  private final KeyedStates states;
  private final Allowance allowance;
  private List<KeyEvent.StoredRecord> records = List.of();
  private long bytes;

  WriteBuffer(KeyedStates states, Allowance allowance) {
    this.states = states;
    this.allowance = allowance;
  }

  /**
   * Buffers a record if the allowance has room. Otherwise writes it, after those already buffered.
   */
  void add(KeyEvent.StoredRecord record) {
    long size = OVERHEAD_BYTES + (long) record.framed().length;
    boolean fits = allowance.used + size <= allowance.limit;
    if (!fits && isEmpty()) {
      StateAccess.run(() -> states.openChunk.add(record));
      return;
    }
    if (isEmpty()) {
      records = new ArrayList<>();
    }
    records.add(record);
    bytes += size;
    allowance.used += size;
    if (!fits) {
      write();
    }
  }

  List<KeyEvent.StoredRecord> records() {
    return records;
  }

  boolean isEmpty() {
    return bytes == 0;
  }

  /** Appends the records to the open chunk in state. Their key must be Flink's current key. */
  void write() {
    if (!isEmpty()) {
      StateAccess.run(() -> states.openChunk.addAll(records));
      drop();
    }
  }

  /** Discards the records, because state holds them or they are no longer needed. */
  void drop() {
    allowance.used -= bytes;
    bytes = 0;
    records = List.of();
  }
}
