package dev.lookback;

import dev.lookback.event.Query;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Window;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.query.CompiledQuery;
import dev.lookback.state.keyed.PendingQueries;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.KeyEvent;
import java.time.Duration;
import java.util.List;

/** Decides when each query is answered: at once, in a delayed batch, or at the end of input. */
final class QueryScheduler<K> {
  private final CommandLimits limits;
  private final long delay;
  private final Duration delayTimeout;
  private final BuildTimers<K> builds;

  QueryScheduler(LookbackSettings settings, BuildTimers<K> builds) {
    limits = settings.limits();
    delay = settings.windowSettings().delay();
    delayTimeout = settings.value(LookbackOptions.DELAY_TIMEOUT);
    this.builds = builds;
  }

  /**
   * Answers a query that has just taken effect, or stores it to be answered later.
   *
   * @param upTo the time up to which all text has taken effect; {@code Long.MIN_VALUE} if unknown
   * @throws RejectedException if it is not valid, or is answered at once and exceeds the work
   *     budget
   */
  void accept(EventContext<K> context, KeyEvent.StoredCommand command, Query query, long upTo) {
    CompiledQuery compiled = new CompiledQuery(query, limits);
    long patternBytes = CompiledMatch.patternBytes(query.match());
    Window window = context.live().window();
    PendingQueries pending = context.live().pending();
    if (query.atEnd()) {
      answerDelayed(context);
      pending.keepForEnd(command);
      context.timers().registerEventTimeTimer(EventContext.END_OF_INPUT);
    } else if (patternBytes > delay / 4 || window.start() == window.end()) {
      answerDelayed(context);
      answer(context, command, compiled, window, upTo);
    } else {
      beforeMoreBytes(context, patternBytes);
      long dueAt = EpochMillis.after(context.timers().currentProcessingTime(), delayTimeout);
      if (pending.oldest() == null) {
        context.timers().registerProcessingTimeTimer(dueAt);
        // Processing-time timers do not fire at the end of input.
        context.timers().registerEventTimeTimer(EventContext.END_OF_INPUT);
      }
      pending.delay(
          new DelayedQuery(
              command, window.start(), window.end(), window.lastRecord(), dueAt, upTo));
    }
  }

  /**
   * Must be called before the key takes more text or patterns. Answers the delayed queries if those
   * bytes would make the oldest wait for longer than the delay allows.
   */
  void beforeMoreBytes(EventContext<K> context, long bytes) {
    if (context.live().pending().oldest() != null && context.live().bytesWaited() + bytes > delay) {
      answerDelayed(context);
    }
  }

  /** Answers the delayed queries if their timeout has come. */
  void onProcessingTime(EventContext<K> context, long time) {
    DelayedQuery oldest = context.live().pending().oldest();
    if (oldest != null && oldest.dueAt() <= time) {
      answerDelayed(context);
    }
  }

  /** Answers all delayed queries, each for the window at the time when it took effect. */
  void answerDelayed(EventContext<K> context) {
    PendingQueries pending = context.live().pending();
    if (pending.oldest() == null) {
      return;
    }
    List<DelayedQuery> batch = pending.takeDelayed();
    context.live().expectQueries();
    context.live().index().indexTail(batch.size());
    batch.forEach(
        query ->
            answerStored(context, query.command(), context.live().windowOf(query), query.upTo()));
  }

  /**
   * Answers the delayed queries and those that wait for the end of input, which has been reached.
   */
  void answerAll(EventContext<K> context, long lastEventTime) {
    answerDelayed(context);
    context
        .live()
        .pending()
        .takeForEnd()
        .forEach(command -> answerStored(context, command, context.live().window(), lastEventTime));
  }

  private void answerStored(
      EventContext<K> context, KeyEvent.StoredCommand command, Window window, long upTo) {
    try {
      answer(context, command, new CompiledQuery((Query) command.request(), limits), window, upTo);
    } catch (RejectedException e) {
      context.reject(command.id(), e, command.origin());
    }
  }

  private void answer(
      EventContext<K> context,
      KeyEvent.StoredCommand command,
      CompiledQuery query,
      Window window,
      long upTo) {
    long began = System.nanoTime();
    context.live().expectQueries();
    query.answer(
        context.key(), command.id(), window, upTo == Long.MIN_VALUE ? null : upTo, context::emit);
    context.metrics().queries.inc();
    context.metrics().queryLatencyMicros.update((System.nanoTime() - began) / 1000);
    builds.afterQuery(context);
  }
}
