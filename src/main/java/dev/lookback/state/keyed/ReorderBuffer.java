package dev.lookback.state.keyed;

import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.ReleaseCursor;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One key's events that wait for the watermark. Each event is its own map entry, under its time and
 * a number that counts from 0, so adding one never rewrites others of the same time. Flink's timers
 * keep the times in order, so this class needs no heap that grows with the number of buffered
 * events.
 */
public final class ReorderBuffer {
  /** The most entries that one call of {@link #release} reads. */
  private static final int STEP = 256;

  private final KeyedStates states;

  /** A copy of the stored cursors, by time. It is null until first needed, and usually empty. */
  private @Nullable Map<Long, ReleaseCursor> cursors;

  /** The time of the event that was added last. */
  private long latestTime;

  /** The number for the next event of {@link #latestTime}; 0 if unknown. */
  private int nextAtLatest;

  ReorderBuffer(KeyedStates states) {
    this.states = states;
  }

  /** Adds an event, and returns whether it is the first of its time, which then needs a timer. */
  public boolean add(long time, KeyEvent event) {
    int number = (time == latestTime && nextAtLatest > 0) ? nextAtLatest : nextNumber(time);
    StateAccess.run(() -> states.buffer.put(slot(time, number), event));
    latestTime = time;
    nextAtLatest = number + 1;
    return number == 0;
  }

  /**
   * Removes some events of one time and passes them on: first the records, then the commands, each
   * in the order of arrival. One call passes on at most {@link #STEP} records and one command, so
   * that a checkpoint never waits for a whole flood of events that share a timestamp.
   *
   * @return whether no event of that time is left; if not, call again
   */
  public boolean release(long time, Consumer<KeyEvent> consumer) {
    if (time == latestTime) {
      nextAtLatest = 0;
    }
    ReleaseCursor cursor = cursors().getOrDefault(time, ReleaseCursor.START);
    int unseen = cursor.unseen();
    int firstCommand = cursor.firstCommand();
    int reads = 0;
    for (; reads < STEP; reads++, unseen++) {
      KeyEvent event = get(time, unseen);
      if (event == null) {
        break;
      }
      if (event instanceof KeyEvent.StoredRecord) {
        passOn(time, unseen, event, consumer);
        firstCommand += firstCommand == unseen ? 1 : 0;
      }
    }
    boolean recordsAreOut = reads < STEP;
    for (KeyEvent command = null;
        command == null && reads < STEP && firstCommand < unseen;
        reads++, firstCommand++) {
      command = get(time, firstCommand);
      if (command != null) {
        passOn(time, firstCommand, command, consumer);
      }
    }
    boolean done = recordsAreOut && firstCommand == unseen;
    setCursor(time, done ? null : new ReleaseCursor(unseen, firstCommand));
    return done;
  }

  private Map<Long, ReleaseCursor> cursors() {
    if (cursors == null) {
      Map<Long, ReleaseCursor> stored = new HashMap<>(0);
      StateAccess.get(states.releasing::entries).forEach(e -> stored.put(e.getKey(), e.getValue()));
      cursors = stored;
    }
    return cursors;
  }

  private void setCursor(long time, @Nullable ReleaseCursor cursor) {
    if (cursor != null) {
      cursors().put(time, cursor);
      StateAccess.run(() -> states.releasing.put(time, cursor));
    } else if (cursors().remove(time) != null) {
      StateAccess.run(() -> states.releasing.remove(time));
    }
  }

  /** Returns the number for a time's next event, by an exponential search for a free slot. */
  private int nextNumber(long time) {
    int atLeast = cursors().getOrDefault(time, ReleaseCursor.START).unseen();
    int atMost = atLeast;
    for (int stride = 1; isTaken(time, atMost); stride *= 2) {
      atLeast = atMost + 1;
      atMost += stride;
    }
    while (atLeast < atMost) {
      int middle = (atLeast + atMost) >>> 1;
      if (isTaken(time, middle)) {
        atLeast = middle + 1;
      } else {
        atMost = middle;
      }
    }
    return atLeast;
  }

  private boolean isTaken(long time, int number) {
    return StateAccess.get(() -> states.buffer.contains(slot(time, number)));
  }

  private @Nullable KeyEvent get(long time, int number) {
    return StateAccess.get(() -> states.buffer.get(slot(time, number)));
  }

  private void passOn(long time, int number, KeyEvent event, Consumer<KeyEvent> consumer) {
    StateAccess.run(() -> states.buffer.remove(slot(time, number)));
    consumer.accept(event);
  }

  private static String slot(long time, int number) {
    return time + ":" + number;
  }
}
