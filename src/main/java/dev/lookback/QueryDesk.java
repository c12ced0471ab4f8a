package dev.lookback;

import dev.lookback.event.Query;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Times;
import dev.lookback.match.Window;
import dev.lookback.match.query.CompiledQuery;
import dev.lookback.match.query.Limits;
import dev.lookback.state.keyed.PendingQueries;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.KeyEvent;
import java.time.Duration;
import java.util.List;

/** Decides when each query is answered: at once, in a delayed batch, or at the end of input. */
final class QueryDesk<K> {
  private final Limits limits;
  private final long delay;
  private final Duration delayTimeout;
  private final BuildSlices<K> builds;

  QueryDesk(LookbackSettings settings, BuildSlices<K> builds) {
    limits = settings.limits();
    delay = settings.shape().delay();
    delayTimeout = settings.value(LookbackOptions.DELAY_TIMEOUT);
    this.builds = builds;
  }

  /**
   * Takes a query that is now in effect.
   *
   * @throws RejectedException if it is not valid
   */
  void accept(Turn<K> turn, KeyEvent.Ask ask, Query query) {
    CompiledQuery compiled = new CompiledQuery(query, limits);
    long patternBytes = Limits.patternBytes(query.match());
    Window window = turn.live().window();
    PendingQueries pending = turn.live().pending();
    if (query.atEnd()) {
      answerDelayed(turn);
      pending.keepForEnd(ask);
      turn.timers().registerEventTimeTimer(Turn.END_OF_INPUT);
    } else if (patternBytes > delay / 4 || window.start() == window.end()) {
      answerDelayed(turn);
      answer(turn, ask, compiled, window);
    } else {
      beforeMoreBytes(turn, patternBytes);
      long dueAt = Times.after(turn.timers().currentProcessingTime(), delayTimeout);
      if (pending.oldest() == null) {
        turn.timers().registerProcessingTimeTimer(dueAt);
        // Processing-time timers do not fire at the end of input.
        turn.timers().registerEventTimeTimer(Turn.END_OF_INPUT);
      }
      pending.delay(
          new DelayedQuery(ask, window.start(), window.end(), window.lastRecord(), dueAt));
    }
  }

  /** Answers the delayed queries if so many more bytes of text or patterns would be too many. */
  void beforeMoreBytes(Turn<K> turn, long bytes) {
    if (turn.live().pending().oldest() != null && turn.live().bytesWaited() + bytes > delay) {
      answerDelayed(turn);
    }
  }

  /** Answers the delayed queries if their timeout has come. */
  void onProcessingTime(Turn<K> turn, long time) {
    DelayedQuery oldest = turn.live().pending().oldest();
    if (oldest != null && oldest.dueAt() <= time) {
      answerDelayed(turn);
    }
  }

  /** Answers the delayed queries, each for the window that it was asked of. */
  void answerDelayed(Turn<K> turn) {
    PendingQueries pending = turn.live().pending();
    if (pending.oldest() == null) {
      return;
    }
    List<DelayedQuery> batch = pending.takeDelayed();
    turn.live().expectQueries();
    turn.live().index().indexTail(batch.size());
    batch.forEach(query -> answerStored(turn, query.ask(), turn.live().windowOf(query)));
  }

  /** Answers all that is pending, now that the input has ended. */
  void answerAll(Turn<K> turn) {
    answerDelayed(turn);
    turn.live()
        .pending()
        .takeForEnd()
        .forEach(ask -> answerStored(turn, ask, turn.live().window()));
  }

  private void answerStored(Turn<K> turn, KeyEvent.Ask ask, Window window) {
    try {
      answer(turn, ask, new CompiledQuery((Query) ask.request(), limits), window);
    } catch (RejectedException e) {
      turn.reject(ask.id(), e, ask.origin());
    }
  }

  private void answer(Turn<K> turn, KeyEvent.Ask ask, CompiledQuery query, Window window) {
    long began = System.nanoTime();
    turn.live().expectQueries();
    query.answer(turn.key(), ask.id(), window, turn::emit);
    turn.metrics().queries.inc();
    turn.metrics().queryLatencyMicros.update((System.nanoTime() - began) / 1000);
    builds.afterQuery(turn);
  }
}
