package dev.lookback;

import dev.lookback.state.heap.HeapBudget;
import dev.lookback.state.keyed.DueQuery;
import dev.lookback.state.keyed.WorkQueue;
import dev.lookback.state.subtask.SubtaskState;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.Waiting;

/**
 * Keeps each key's work in order while long work is done in slices. An event takes effect at once
 * unless its key is busy. Otherwise it waits in the key's {@link WorkQueue}.
 */
final class KeyWorker<K> {
  // What an event costs apart from its search, in units of work.
  private static final int UNITS_PER_COMMAND = 10_000;
  private static final int UNITS_PER_PATTERN_BYTE = 200;
  private static final int UNITS_PER_RECORD = 500;
  private static final int UNITS_PER_RECORD_BYTE = 10;

  private final KeyProcessor<K> processor;
  private final QueryScheduler<K> queries;
  private final SubtaskState subtask;
  private final HeapBudget budget;

  KeyWorker(
      KeyProcessor<K> processor,
      QueryScheduler<K> queries,
      SubtaskState subtask,
      HeapBudget budget) {
    this.budget = budget;
    this.processor = processor;
    this.queries = queries;
    this.subtask = subtask;
  }

  /** Takes the key's next piece of work. {@link #work} must follow in the same call from Flink. */
  void submit(EventContext<K> context, Waiting next) {
    WorkQueue queue = context.live().work();
    boolean isCommand =
        next instanceof Waiting.Event event && event.event() instanceof KeyEvent.StoredCommand;
    if (!queue.isEmpty() || (isCommand && context.slice().isOver()) || !attempt(context, next)) {
      queue.add(next);
    }
  }

  /** Works through the key's queue until it is empty or the slice is over. */
  void work(EventContext<K> context) {
    WorkQueue queue = context.live().work();
    while (!queue.isEmpty() && !context.slice().isOver()) {
      DueQuery due = queue.oldestDue();
      if (due == null ? queue.oldestEvent() instanceof Waiting.AllKeys : due.allKeysNumber > 0) {
        budget.sweep();
      }
      if (due == null) {
        attemptOldest(context, queue);
      } else if (queries.answer(context.asOf(context.watermark(), due.stamp), due)) {
        queue.removeDue();
      }
    }
    if (context.slice().spent() > 0 && !budget.isSweeping()) {
      context.live().index().workForSearches();
    }
  }

  /**
   * Answers every pending query of the key, because the input has ended. The slice must be endless.
   */
  void endInput(EventContext<K> context) {
    work(context);
    queries.makeAllDue(context, subtask.lastEventTime());
  }

  private void attemptOldest(EventContext<K> context, WorkQueue queue) {
    Waiting next = queue.oldestEvent();
    long watermark =
        next instanceof Waiting.Event event
            ? event.watermark()
            : next instanceof Waiting.Time time
                ? time.watermark()
                : next instanceof Waiting.AllKeys command
                    ? command.watermark()
                    : context.watermark();
    if (attempt(context.asOf(watermark, next.stamp()), next)) {
      queue.removeEvent();
    }
    if (next instanceof Waiting.Event event
        && event.event() instanceof KeyEvent.StoredRecord record) {
      context
          .slice()
          .spend(UNITS_PER_RECORD + (long) UNITS_PER_RECORD_BYTE * record.framed().length);
    }
  }

  /** Returns false if the work has paused, as {@link KeyProcessor} describes. */
  private boolean attempt(EventContext<K> context, Waiting next) {
    if (next instanceof Waiting.Event event) {
      if (!processor.apply(context, event)) {
        return false;
      }
      if (event.event() instanceof KeyEvent.StoredCommand command) {
        context.slice().spend(UNITS_PER_COMMAND + UNITS_PER_PATTERN_BYTE * command.patternBytes());
      }
    } else if (next instanceof Waiting.Time time) {
      return processor.reach(context, time.time());
    } else if (next instanceof Waiting.AllKeys command) {
      return processor.applyAllKeys(context, command.number());
    } else if (next instanceof Waiting.Refusal refusal) {
      context.reject(null, refusal.reason(), refusal.origin());
    }
    return true;
  }
}
