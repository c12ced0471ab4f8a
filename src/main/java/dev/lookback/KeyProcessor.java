package dev.lookback;

import dev.lookback.event.Ack;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.RejectedException;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.state.keyed.LiveKey;
import dev.lookback.state.subtask.SharedRules;
import dev.lookback.state.subtask.SubtaskState;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.KeyHeader;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Applies records and commands to a key, in the order in which they are passed in, and handles the
 * key's deadlines in event time: absence and the idle timeout.
 */
final class KeyProcessor<K> {
  /** The value of {@link #idleSince} while no idle timeout is running. */
  private static final long NOT_IDLE = Long.MIN_VALUE;

  private final @Nullable Duration idleTimeout;
  private final boolean inEventTime;
  private final SharedRules sharedRules;
  private final SubtaskState subtask;
  private final QueryScheduler<K> queries;
  private final AlertEmitter<K> alerts;

  KeyProcessor(
      LookbackSettings settings,
      SharedRules sharedRules,
      SubtaskState subtask,
      QueryScheduler<K> queries,
      AlertEmitter<K> alerts) {
    idleTimeout = settings.get(LookbackOptions.IDLE_TIMEOUT).orElse(null);
    inEventTime = settings.value(LookbackOptions.ORDER) == Order.EVENT_TIME;
    this.sharedRules = sharedRules;
    this.subtask = subtask;
    this.queries = queries;
    this.alerts = alerts;
  }

  /**
   * Lets an event take effect.
   *
   * @param now the event's timestamp, or the watermark if the event is behind it
   */
  void apply(EventContext<K> context, KeyEvent event, long now) {
    adoptSharedRules(context, now);
    // In arrival order only records advance the key's time. A command's timestamp may be hours
    // ahead of text that is still catching up, and would raise false absences.
    if (inEventTime || event instanceof KeyEvent.StoredRecord) {
      passTime(context, EpochMillis.justBefore(event.timestamp()));
    }
    if (event instanceof KeyEvent.StoredRecord record) {
      append(context, record, now);
    } else {
      KeyEvent.StoredCommand command = (KeyEvent.StoredCommand) event;
      try {
        execute(context, command, now);
      } catch (RejectedException e) {
        context.reject(command.id(), e, command.origin());
      }
    }
  }

  /** Handles an event-time timer: raises the absences and the idle timeout that are due by then. */
  void onTimer(EventContext<K> context, long time) {
    long now = Math.min(time, eventTime(context));
    adoptSharedRules(context, now);
    passTime(context, now);
    LiveKey live = context.live();
    if (live.exists() && live.header().timerAt() <= time) {
      live.setHeader(live.header().withTimerAt(EpochMillis.NEVER));
    }
  }

  /**
   * Makes sure that a timer fires no later than the key's next deadline. When a deadline moves
   * later, the earlier timer is kept and the next is set once it has fired. That way a record does
   * not have to register a timer.
   */
  void setTimer(EventContext<K> context) {
    LiveKey live = context.live();
    if (!live.exists()) {
      return;
    }
    long next = Math.min(live.rules().nextDeadline(), idleDeadline(live));
    boolean canCome = !context.inputHasEnded() || next <= eventTime(context);
    if (canCome && next < live.header().timerAt()) {
      context.timers().registerEventTimeTimer(next);
      live.setHeader(live.header().withTimerAt(next));
    }
  }

  /** Returns the watermark, except that time stops at the last event when the input ends. */
  long eventTime(EventContext<K> context) {
    return context.inputHasEnded() ? subtask.lastEventTime() : context.watermark();
  }

  private void append(EventContext<K> context, KeyEvent.StoredRecord record, long now) {
    LiveKey live = context.live();
    createIfAbsent(context, record, now);
    if (!live.hasText() || now > Math.max(record.timestamp(), idleSince(live))) {
      restartIdleTimeout(live, now);
    }
    queries.beforeMoreBytes(context, record.framed().length);
    if (live.rules().hasRules()) {
      live.rules()
          .evaluate(
              record.timestamp(),
              now,
              record.framed(),
              live.window(),
              firing -> alerts.emit(context, firing));
    }
    live.append(record);
    context.metrics().records.inc();
    context.metrics().bytes.inc(record.framed().length);
  }

  private void execute(EventContext<K> context, KeyEvent.StoredCommand command, long now) {
    LiveKey live = context.live();
    CommandLimits.checkId(command.id());
    if (command.request() instanceof Query query) {
      // In event-time order the query has waited for all text up to its own time.
      queries.accept(context, command, query, inEventTime ? now : eventTime(context));
    } else if (command.request() instanceof Rule rule) {
      live.rules().check(command.id(), rule);
      queries.answerDelayed(context);
      createIfAbsent(context, command, now);
      live.rules()
          .watch(command.id(), rule, now, live.window(), firing -> alerts.emit(context, firing));
      context.emit(new Ack<>(context.key(), command.id()));
    } else if (command.request() instanceof Request.Unwatch) {
      live.rules().unwatch(command.id(), now);
      if (live.exists() && !live.hasText()) {
        restartIdleTimeout(live, now);
      }
      context.emit(new Ack<>(context.key(), command.id()));
    } else {
      live.rules().list(context.key(), command.id(), context::emit);
    }
  }

  /** Gives a new key its header, and starts the shared absence rules for it. */
  private void createIfAbsent(EventContext<K> context, KeyEvent event, long now) {
    if (!context.live().exists()) {
      long createdAt = subtask.creationTimeFor(event.timestamp());
      context
          .live()
          .setHeader(
              new KeyHeader(createdAt, 0, sharedRules.fingerprint(), createdAt, EpochMillis.NEVER));
      startShared(context, sharedRules.absenceIds(), now);
    }
  }

  /** Brings the key up to date if the job's shared rules have changed since the key last ran. */
  private void adoptSharedRules(EventContext<K> context, long now) {
    LiveKey live = context.live();
    if (live.exists() && live.header().sharedRules() != sharedRules.fingerprint()) {
      startShared(context, sharedRules.newSince(live.header().sharedRules()), now);
      live.setHeader(live.header().withSharedRules(sharedRules.fingerprint()));
    }
  }

  private void startShared(EventContext<K> context, List<String> ids, long now) {
    context
        .live()
        .rules()
        .adoptShared(
            ids,
            now,
            context.live().window(),
            firing -> alerts.emit(context, firing),
            (id, e) ->
                context.reject(
                    id,
                    "the shared rule is in force, but its look-back " + e.getMessage(),
                    Origin.UNKNOWN));
  }

  /** Raises the absences and the idle timeout that are due by {@code time}, in their order. */
  private void passTime(EventContext<K> context, long time) {
    LiveKey live = context.live();
    while (live.exists()) {
      long absence = live.rules().nextDeadline();
      long idle = idleDeadline(live);
      long next = Math.min(absence, idle);
      if (next > time || next == EpochMillis.NEVER) {
        return;
      }
      if (absence <= idle) {
        live.rules().fireNextDeadline(firing -> alerts.emit(context, firing));
      } else {
        expire(context, idle);
      }
    }
  }

  /**
   * Handles the idle timeout. The key always loses its text. It is forgotten altogether unless it
   * still has rules of its own, progress under a shared rule, or a query for the end of input.
   */
  private void expire(EventContext<K> context, long deadline) {
    LiveKey live = context.live();
    queries.answerDelayed(context);
    long noEffectFrom =
        live.pending().awaitsEnd() ? EpochMillis.NEVER : live.rules().noEffectFrom();
    if (noEffectFrom <= deadline) {
      if (live.header().alerts() > 0) {
        subtask.forgotKeyAt(Math.min(deadline, context.watermark()));
      }
      live.forget();
      context.timers().deleteEventTimeTimer(EventContext.END_OF_INPUT);
    } else {
      // Make the timeout come again at the moment when the rules' progress stops mattering, so that
      // the key can be forgotten then.
      long timeout = deadline - idleSince(live);
      live.discardText();
      live.setHeader(
          live.header()
              .withIdleSince(
                  noEffectFrom == EpochMillis.NEVER ? NOT_IDLE : noEffectFrom - timeout));
    }
  }

  private void restartIdleTimeout(LiveKey live, long since) {
    if (idleTimeout != null) {
      live.setHeader(live.header().withIdleSince(Math.max(since, live.header().createdAt())));
    }
  }

  private long idleDeadline(LiveKey live) {
    return idleTimeout == null || idleSince(live) == NOT_IDLE
        ? EpochMillis.NEVER
        : EpochMillis.after(idleSince(live), idleTimeout);
  }

  /** Returns the time from which the idle timeout is counted. */
  private static long idleSince(LiveKey live) {
    return Math.max(live.header().idleSince(), live.newestTimestamp());
  }
}
