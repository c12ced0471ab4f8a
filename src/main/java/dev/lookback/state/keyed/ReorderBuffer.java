package dev.lookback.state.keyed;

import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.value.KeyEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * One key's events that wait for the watermark. Each event is its own map entry, under its time and
 * a number that counts from 0, so adding one never rewrites others of the same time. Flink's timers
 * keep the times in order, so this class needs no heap that grows with the number of buffered
 * events.
 */
public final class ReorderBuffer {
  private final KeyedStates states;

  /** The time of the event that was added last. */
  private long latestTime;

  /** How many events are buffered for {@link #latestTime}; 0 if unknown. */
  private int waitingAtLatest;

  ReorderBuffer(KeyedStates states) {
    this.states = states;
  }

  /** Adds an event, and returns whether it is the first of its time, which then needs a timer. */
  public boolean add(long time, KeyEvent event) {
    int number = (time == latestTime && waitingAtLatest > 0) ? waitingAtLatest : count(time);
    StateAccess.run(() -> states.buffer.put(slot(time, number), event));
    latestTime = time;
    waitingAtLatest = number + 1;
    return number == 0;
  }

  /**
   * Removes the events of one time and passes them on: first the records, then the commands, each
   * in the order of arrival.
   */
  public void release(long time, Consumer<KeyEvent> consumer) {
    if (time == latestTime) {
      waitingAtLatest = 0;
    }
    List<String> commands = new ArrayList<>();
    for (int number = 0; ; number++) {
      String slot = slot(time, number);
      KeyEvent event = StateAccess.get(() -> states.buffer.get(slot));
      if (event == null) {
        break;
      }
      if (event instanceof KeyEvent.StoredRecord) {
        remove(slot);
        consumer.accept(event);
      } else {
        commands.add(slot);
      }
    }
    for (String slot : commands) {
      KeyEvent command = StateAccess.get(() -> states.buffer.get(slot));
      remove(slot);
      consumer.accept(command);
    }
  }

  /**
   * Returns how many events are buffered for a time, by an exponential search for the first free
   * slot.
   */
  private int count(long time) {
    int atLeast = 0;
    int atMost = 0;
    while (isTaken(time, atMost)) {
      atLeast = atMost + 1;
      atMost = 2 * atLeast - 1;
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

  private void remove(String slot) {
    StateAccess.run(() -> states.buffer.remove(slot));
  }

  private static String slot(long time, int number) {
    return time + ":" + number;
  }
}
