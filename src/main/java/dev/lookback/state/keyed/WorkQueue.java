package dev.lookback.state.keyed;

import dev.lookback.index.cost.Slice;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.rule.LookBack;
import dev.lookback.match.rule.RuleOutput;
import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.Waiting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one key has yet to do: first its due queries, then its waiting events. While it is not empty
 * the key is <em>busy</em>. A busy key stays on the heap, and its text changes only once no query
 * is due. So the queue is written to state only for a snapshot.
 */
public final class WorkQueue {
  private static final int OVERHEAD_BYTES = 120;
  private static final int COMMAND_OVERHEAD_BYTES = 400;

  private final KeyedStates states;
  private final Deque<DueQuery> due = new ArrayDeque<>(1);
  private final Deque<Waiting> events = new ArrayDeque<>(1);
  private long bytes;
  private boolean isStored;

  /** The numbers of the commands for all keys among the events, oldest first. */
  private final Deque<Long> allKeysNumbers = new ArrayDeque<>(0);

  private long allKeysThrough;
  private long timeReached = Long.MIN_VALUE;

  /** The look-backs that the oldest event has begun and not ended. */
  private @Nullable List<LookBack> lookBacks;

  private int endedLookBacks;

  WorkQueue(KeyedStates states) {
    this.states = states;
    for (Waiting stored : StateAccess.get(states.waiting::get)) {
      isStored = true;
      if (stored instanceof Waiting.DueQuery query) {
        addDue(query);
      } else {
        add(stored);
      }
    }
  }

  public boolean isEmpty() {
    return due.isEmpty() && events.isEmpty();
  }

  /** Returns about how much heap the waiting work takes, without that of the work under way. */
  public long bytes() {
    return bytes;
  }

  /** Adds a query, to be answered after the other due ones and before any waiting event. */
  public DueQuery addDue(Waiting.DueQuery query) {
    due.add(new DueQuery(query));
    bytes += bytesOf(query.query().command());
    return due.getLast();
  }

  public @Nullable DueQuery oldestDue() {
    return due.peek();
  }

  public void removeDue() {
    bytes -= bytesOf(due.remove().query.command());
  }

  /** Adds an event. Two steps of time in a row become one. */
  public void add(Waiting next) {
    if (next instanceof Waiting.Time time && events.peekLast() instanceof Waiting.Time last) {
      events.removeLast();
      events.add(time.time() >= last.time() ? time : last);
    } else {
      events.add(next);
      bytes += bytesOf(next);
    }
    if (next instanceof Waiting.AllKeys command) {
      allKeysNumbers.add(command.number());
      allKeysThrough = Math.max(allKeysThrough, command.number());
    } else if (next instanceof Waiting.Event event) {
      allKeysThrough = Math.max(allKeysThrough, event.allKeysThrough());
    }
  }

  public Waiting oldestEvent() {
    return events.element();
  }

  public void removeEvent() {
    Waiting done = events.remove();
    bytes -= bytesOf(done);
    if (done instanceof Waiting.AllKeys) {
      allKeysNumbers.remove();
    }
    if (done instanceof Waiting.Time time) {
      timeReached = Math.max(timeReached, EpochMillis.justBefore(time.time()));
    }
  }

  /** Returns the number of the last command for all keys that needs no further entry. */
  public long allKeysThrough() {
    return allKeysThrough;
  }

  /**
   * Returns the number of the oldest command for all keys that is not finished, or {@code
   * Long.MAX_VALUE}.
   */
  public long oldestAllKeys() {
    for (DueQuery query : due) {
      if (query.allKeysNumber > 0) {
        return query.allKeysNumber;
      }
    }
    return Objects.requireNonNullElse(allKeysNumbers.peek(), Long.MAX_VALUE);
  }

  /**
   * Returns a time that the waiting work has got past. Events of the next millisecond may remain.
   */
  public long timeReached() {
    return timeReached;
  }

  /**
   * Goes on with the look-backs of the event that is taking effect, which {@code begin} makes if
   * they have not begun. Returns them once all have ended, and null until then.
   */
  public @Nullable List<LookBack> lookBack(
      Supplier<List<LookBack>> begin, Slice slice, RuleOutput out) {
    List<LookBack> all = lookBacks != null ? lookBacks : begin.get();
    lookBacks = all;
    while (endedLookBacks < all.size()) {
      endedLookBacks += all.get(endedLookBacks).advance(slice, out) ? 1 : 0;
      if (endedLookBacks < all.size() && slice.isOver()) {
        return null;
      }
    }
    lookBacks = null;
    endedLookBacks = 0;
    return all;
  }

  /** Returns whether {@link #lookBack} has returned null, and is to be called again. */
  public boolean isLookingBack() {
    return lookBacks != null;
  }

  /** Returns the first offset that any due query needs, or {@code Long.MAX_VALUE}. */
  long oldestWindowStart() {
    return due.isEmpty()
        ? Long.MAX_VALUE
        : due.stream().mapToLong(each -> each.query.windowStart()).min().orElseThrow();
  }

  /** Makes state hold the queue. Its key must be Flink's current key. */
  void write() {
    if (!isEmpty()) {
      List<Waiting> all = new ArrayList<>();
      due.forEach(query -> all.add(query.stored()));
      all.addAll(events);
      StateAccess.run(() -> states.waiting.update(all));
    } else if (isStored) {
      states.waiting.clear();
    }
    isStored = !isEmpty();
  }

  private static long bytesOf(Waiting waiting) {
    return waiting instanceof Waiting.Event event
        ? bytesOf(event.event())
        : waiting instanceof Waiting.Refusal refusal
            ? OVERHEAD_BYTES + 2L * refusal.origin().input().length()
            : OVERHEAD_BYTES;
  }

  private static long bytesOf(KeyEvent event) {
    if (event instanceof KeyEvent.StoredRecord record) {
      return OVERHEAD_BYTES + (long) record.framed().length;
    }
    KeyEvent.StoredCommand command = (KeyEvent.StoredCommand) event;
    return COMMAND_OVERHEAD_BYTES + 2L * command.origin().input().length() + command.patternBytes();
  }
}
