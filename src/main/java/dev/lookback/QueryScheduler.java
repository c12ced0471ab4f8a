package dev.lookback;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.Answer;
import dev.lookback.event.Framing;
import dev.lookback.event.Query;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Window;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.query.CompiledQuery;
import dev.lookback.match.query.QueryRun;
import dev.lookback.match.warning.Warnings;
import dev.lookback.state.keyed.DueQuery;
import dev.lookback.state.keyed.LiveKey;
import dev.lookback.state.keyed.PendingQueries;
import dev.lookback.state.value.AllKeysSnapshot;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.Waiting;
import dev.lookback.stream.ReplyTally;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * Decides when each query is <em>due</em>: at once, with a delayed batch, or at the end of input. A
 * due query goes into its key's {@link WorkQueue}, and is answered from there in slices.
 */
final class QueryScheduler<K> {
  private final CommandLimits limits;
  private final long delay;
  private final Duration delayTimeout;

  private final Framing framing;
  private final AllKeysCommands<K> allKeys;

  QueryScheduler(LookbackSettings settings, AllKeysCommands<K> allKeys) {
    this.allKeys = allKeys;
    framing = settings.value(LookbackOptions.FRAMING);
    limits = settings.limits();
    delay = settings.windowSettings().delay();
    delayTimeout = settings.value(LookbackOptions.DELAY_TIMEOUT);
  }

  /**
   * Takes a query that has just taken effect.
   *
   * @param upTo the time up to which all text has taken effect; {@code Long.MIN_VALUE} if unknown
   * @throws RejectedException if it is not valid
   */
  void accept(EventContext<K> context, KeyEvent.StoredCommand command, Query query, long upTo) {
    CompiledQuery compiled = new CompiledQuery(query, framing, limits);
    long patternBytes = CompiledMatch.patternBytes(query.match());
    Window window = context.live().window();
    PendingQueries pending = context.live().pending();
    if (query.atEnd()) {
      makeDelayedDue(context);
      pending.keepForEnd(command);
      context.timers().registerEventTimeTimer(EventContext.END_OF_INPUT);
    } else if (patternBytes > delay / 4 || window.start() == window.end()) {
      makeDelayedDue(context);
      makeDue(context, command, upTo, 0).compiled = compiled;
    } else {
      limitDelay(context, patternBytes);
      long dueAt = EpochMillis.after(context.timers().currentProcessingTime(), delayTimeout);
      if (pending.oldest() == null) {
        context.timers().registerProcessingTimeTimer(dueAt);
        // Processing-time timers do not fire at the end of input.
        context.timers().registerEventTimeTimer(EventContext.END_OF_INPUT);
      }
      context.live().expectQueries();
      pending.delay(on(window, command, dueAt, upTo), compiled.report(window));
    }
  }

  /** Makes a query for all keys due for this key. It is never delayed. */
  void acceptForAllKeys(EventContext<K> context, AllKeysSnapshot.Open open, Query query) {
    AllKeysCommand command = open.command();
    makeDelayedDue(context);
    makeDue(
        context,
        new KeyEvent.StoredCommand(command.timestamp(), command.id(), query, command.origin()),
        allKeys.upTo(open),
        open.number());
  }

  /**
   * Must be called before the key takes a record. Returns whether it can do so now. If not, delayed
   * queries have become due, and must be answered first.
   */
  boolean admitsRecord(EventContext<K> context, long bytes) {
    LiveKey live = context.live();
    if (live.pending().oldest() == null) {
      return true;
    }
    live.index().expect(live.window().end() + bytes);
    limitDelay(context, bytes);
    return live.work().oldestDue() == null;
  }

  /** Makes the delayed queries due if their timeout has come. */
  void onProcessingTime(EventContext<K> context, long time) {
    DelayedQuery oldest = context.live().pending().oldest();
    if (oldest != null && oldest.dueAt() <= time) {
      makeDelayedDue(context);
    }
  }

  /** Makes all delayed queries due, and returns whether there were any. */
  boolean makeDelayedDue(EventContext<K> context) {
    PendingQueries pending = context.live().pending();
    boolean hasAny = pending.oldest() != null;
    if (hasAny) {
      pending.makeDue(true, context.live().work(), context.stamp());
    }
    return hasAny;
  }

  /** Makes every pending query due, because the input has ended. */
  void makeAllDue(EventContext<K> context, long lastEventTime) {
    makeDelayedDue(context);
    context
        .live()
        .pending()
        .takeForEnd()
        .forEach(command -> makeDue(context, command, lastEventTime, 0));
  }

  /**
   * Works on a due query until the slice is over, and returns whether it is answered or rejected.
   */
  boolean answer(EventContext<K> context, DueQuery due) {
    KeyEvent.StoredCommand command = due.query.command();
    ReplyTally<K> tally = due.allKeysNumber > 0 ? allKeys.tally(due.allKeysNumber) : null;
    if (tally == null) {
      context.live().expectQueries();
    }
    try {
      QueryRun run = due.run != null ? due.run : begin(context, due);
      Long upTo = due.query.upTo() == Long.MIN_VALUE ? null : due.query.upTo();
      Consumer<Answer<K>> out =
          part -> {
            if (due.isNewPart()) {
              List<String> warnings =
                  Warnings.forReply(command.request(), command.origin(), limits);
              context.emit(warnings.isEmpty() ? part : part.withWarnings(warnings));
            }
          };
      if (!run.prepareCount(context.slice())) {
        return false;
      }
      boolean answers = tally == null || run.count() > 0;
      if (answers && !run.advance(context.slice(), context.key(), command.id(), upTo, out)) {
        return false;
      }
      if (tally != null) {
        tally.searched(run.count());
      } else {
        context.metrics().queries.inc();
        context.metrics().queryLatencyMicros.update((System.nanoTime() - due.beganAtNanos) / 1000);
      }
    } catch (RejectedException e) {
      if (tally != null) {
        tally.rejected();
      }
      context.reject(command.id(), e, command.origin());
    }
    return true;
  }

  private QueryRun begin(EventContext<K> context, DueQuery due) {
    due.beganAtNanos = System.nanoTime();
    CompiledQuery query =
        due.allKeysNumber > 0
            ? allKeys.compiled(due.allKeysNumber)
            : due.compiled != null
                ? due.compiled
                : new CompiledQuery(due.query.query(), framing, limits);
    Window window = context.live().windowOf(due.query);
    due.run =
        new QueryRun(
            query,
            window,
            due.report != null || due.allKeysNumber > 0 ? due.report : query.report(window));
    return due.run;
  }

  /**
   * Makes the queries due that the paper's batch has answered, and all others too if more bytes
   * would make the oldest wait for longer than the delay allows.
   */
  private void limitDelay(EventContext<K> context, long moreBytes) {
    PendingQueries pending = context.live().pending();
    if (pending.hasReady()) {
      pending.makeDue(false, context.live().work(), context.stamp());
      DelayedQuery oldest = pending.oldest();
      if (oldest != null) {
        context.timers().registerProcessingTimeTimer(oldest.dueAt());
      }
    }
    if (pending.oldest() != null && context.live().bytesWaited() + moreBytes > delay) {
      makeDelayedDue(context);
    }
  }

  private DueQuery makeDue(
      EventContext<K> context, KeyEvent.StoredCommand command, long upTo, long allKeysNumber) {
    DelayedQuery query = on(context.live().window(), command, Long.MIN_VALUE, upTo);
    return context
        .live()
        .work()
        .addDue(new Waiting.DueQuery(query, 0, allKeysNumber, context.stamp()));
  }

  private static DelayedQuery on(
      Window window, KeyEvent.StoredCommand command, long dueAt, long upTo) {
    return new DelayedQuery(
        command, window.start(), window.end(), window.lastRecord(), dueAt, upTo);
  }
}
