package dev.lookback.state.keyed;

import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.value.KeyEvent;
import java.util.ArrayList;
import java.util.List;

/**
 * The end of one key's tail that state does not have yet. Most such records never need writing: the
 * chunk that they complete is written instead. The rest are written before any snapshot.
 */
final class WriteBuffer {
  private static final int OVERHEAD_BYTES = 56;

  /** What all keys of a subtask may hold back together; zero makes them write through. */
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

  /** Holds a record back if there is room, and else writes it with those before it. */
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

  /** Appends the records to the tail in state, for which their key must be the current one. */
  void write() {
    if (!isEmpty()) {
      StateAccess.run(() -> states.openChunk.addAll(records));
      drop();
    }
  }

  /** Forgets the records, which a chunk now holds or nobody needs. */
  void drop() {
    allowance.used -= bytes;
    bytes = 0;
    records = List.of();
  }
}
