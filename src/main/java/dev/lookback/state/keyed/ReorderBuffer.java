package dev.lookback.state.keyed;

import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.value.KeyEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * One key's events that wait for the watermark. Those of one time fill numbered slots from 0, so
 * each is written once however many share it. Flink's timers keep the times in order, which leaves
 * nothing on the heap that grows with a backlog.
 */
public final class ReorderBuffer {
  private final KeyedStates states;

  /** The time of the latest event to be added, and how many wait with it; 0 if unknown. */
  private long latestTime;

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

  /** Removes the events of one time: text before commands, and each kind as it arrived. */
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

  /** Finds the first free slot by doubling and then halving. */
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
