package dev.lookback.state;

import java.util.Comparator;
import java.util.Map;
import java.util.PriorityQueue;

/**
 * One key's events that wait for the watermark. Each is an entry of its own in state, written and
 * read once however many share a timestamp; only their order is kept on the heap.
 */
public final class ReorderBuffer {
  private static final int RAM_BYTES_EACH = 40;

  private record Place(long timestamp, boolean command, long number) {}

  private static final Comparator<Place> ORDER =
      Comparator.comparingLong(Place::timestamp)
          .thenComparing(Place::command)
          .thenComparingLong(Place::number);

  private final KeyedStates states;
  private PriorityQueue<Place> places = new PriorityQueue<>(1, ORDER);
  private long nextNumber;

  ReorderBuffer(KeyedStates states) {
    this.states = states;
    for (Map.Entry<Long, KeyEvent> entry : StateAccess.get(states.buffer::entries)) {
      places.add(placeOf(entry.getValue(), entry.getKey()));
      nextNumber = Math.max(nextNumber, entry.getKey() + 1);
    }
  }

  /** Adds an event, and returns whether it is earlier than all that were waiting. */
  public boolean add(KeyEvent event) {
    boolean earliest = isEmpty() || event.timestamp() < earliestTimestamp();
    long number = nextNumber++;
    StateAccess.run(() -> states.buffer.put(number, event));
    places.add(placeOf(event, number));
    return earliest;
  }

  /** Returns whether nothing waits. */
  public boolean isEmpty() {
    return places.isEmpty();
  }

  /** Returns the timestamp of the next event; there must be one. */
  public long earliestTimestamp() {
    return places.element().timestamp();
  }

  /** Removes the next event: by timestamp, text before commands, and then as they arrived. */
  public KeyEvent take() {
    long number = places.remove().number();
    if (places.isEmpty()) {
      // A queue never gives back the array that a backlog made it grow.
      places = new PriorityQueue<>(1, ORDER);
    }
    KeyEvent event = StateAccess.get(() -> states.buffer.get(number));
    StateAccess.run(() -> states.buffer.remove(number));
    return event;
  }

  long ramBytesUsed() {
    return 100 + (long) RAM_BYTES_EACH * places.size();
  }

  private static Place placeOf(KeyEvent event, long number) {
    return new Place(event.timestamp(), event instanceof KeyEvent.Ask, number);
  }
}
