package dev.lookback;

import dev.lookback.event.Ack;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Times;
import dev.lookback.match.query.Limits;
import dev.lookback.state.keyed.LiveKey;
import dev.lookback.state.subtask.SharedRules;
import dev.lookback.state.subtask.SubtaskState;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.KeyHeader;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What happens to a key as its events take effect, in the order given, and as its time passes. */
final class KeyTimeline<K> {
  private static final long NOT_QUIET = Long.MIN_VALUE;

  private final @Nullable Duration idleTimeout;
  private final boolean inEventTime;
  private final SharedRules sharedRules;
  private final SubtaskState subtask;
  private final QueryDesk<K> queries;
  private final Alerts<K> alerts;

  KeyTimeline(
      LookbackSettings settings,
      SharedRules sharedRules,
      SubtaskState subtask,
      QueryDesk<K> queries,
      Alerts<K> alerts) {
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
  void apply(Turn<K> turn, KeyEvent event, long now) {
    adoptSharedRules(turn, now);
    // In arrival order a command may be hours ahead of text that is catching up.
    if (inEventTime || event instanceof KeyEvent.Text) {
      passTime(turn, Times.justBefore(event.timestamp()));
    }
    if (event instanceof KeyEvent.Text text) {
      append(turn, text, now);
    } else {
      KeyEvent.Ask ask = (KeyEvent.Ask) event;
      try {
        carryOut(turn, ask, now);
      } catch (RejectedException e) {
        turn.reject(ask.id(), e, ask.origin());
      }
    }
  }

  /** Lets time pass up to an event-time timer that has fired. */
  void onTimer(Turn<K> turn, long time) {
    long now = Math.min(time, eventTime(turn));
    adoptSharedRules(turn, now);
    passTime(turn, now);
    LiveKey live = turn.live();
    if (live.exists() && live.header().wakeAt() <= time) {
      live.setHeader(live.header().withWakeAt(Times.NEVER));
    }
  }

  /**
   * Makes sure that a timer fires by the key's next deadline. A deadline that has moved later keeps
   * its old timer, so that a record costs no timer of its own.
   */
  void setTimer(Turn<K> turn) {
    LiveKey live = turn.live();
    if (!live.exists()) {
      return;
    }
    long next = Math.min(live.rules().nextDeadline(), idleDeadline(live));
    boolean canCome = !turn.inputHasEnded() || next <= eventTime(turn);
    if (canCome && next < live.header().wakeAt()) {
      turn.timers().registerEventTimeTimer(next);
      live.setHeader(live.header().withWakeAt(next));
    }
  }

  /** Returns the watermark, except that time stops at the last event when the input ends. */
  long eventTime(Turn<K> turn) {
    return turn.inputHasEnded() ? subtask.lastEventTime() : turn.watermark();
  }

  private void append(Turn<K> turn, KeyEvent.Text text, long now) {
    LiveKey live = turn.live();
    bringToLife(turn, text, now);
    if (!live.hasText() || now > Math.max(text.timestamp(), quietSince(live))) {
      restartQuiet(live, now);
    }
    queries.beforeMoreBytes(turn, text.framed().length);
    if (live.rules().hasRules()) {
      live.rules()
          .judge(
              text.timestamp(),
              now,
              text.framed(),
              live.window(),
              firing -> alerts.emit(turn, firing));
    }
    live.append(text);
    turn.metrics().records.inc();
    turn.metrics().bytes.inc(text.framed().length);
  }

  private void carryOut(Turn<K> turn, KeyEvent.Ask ask, long now) {
    LiveKey live = turn.live();
    Limits.checkId(ask.id());
    if (ask.request() instanceof Query query) {
      queries.accept(turn, ask, query);
    } else if (ask.request() instanceof Rule rule) {
      live.rules().check(ask.id(), rule);
      queries.answerDelayed(turn);
      bringToLife(turn, ask, now);
      live.rules().watch(ask.id(), rule, now, live.window(), firing -> alerts.emit(turn, firing));
      turn.emit(new Ack<>(turn.key(), ask.id()));
    } else if (ask.request() instanceof Request.Unwatch) {
      live.rules().unwatch(ask.id(), now);
      if (live.exists() && !live.hasText()) {
        restartQuiet(live, now);
      }
      turn.emit(new Ack<>(turn.key(), ask.id()));
    } else {
      live.rules().list(turn.key(), ask.id(), turn::emit);
    }
  }

  private void bringToLife(Turn<K> turn, KeyEvent event, long now) {
    if (!turn.live().exists()) {
      long birth = subtask.birthFor(event.timestamp());
      turn.live().setHeader(new KeyHeader(birth, 0, sharedRules.fingerprint(), birth, Times.NEVER));
      startShared(turn, sharedRules.absenceIds(), now);
    }
  }

  private void adoptSharedRules(Turn<K> turn, long now) {
    LiveKey live = turn.live();
    if (live.exists() && live.header().sharedRules() != sharedRules.fingerprint()) {
      startShared(turn, sharedRules.newSince(live.header().sharedRules()), now);
      live.setHeader(live.header().withSharedRules(sharedRules.fingerprint()));
    }
  }

  private void startShared(Turn<K> turn, List<String> ids, long now) {
    turn.live()
        .rules()
        .adoptShared(
            ids,
            now,
            turn.live().window(),
            firing -> alerts.emit(turn, firing),
            (id, e) ->
                turn.reject(
                    id,
                    "the shared rule is in force, but its look-back " + e.getMessage(),
                    Origin.UNKNOWN));
  }

  /** Raises the absences and the idle timeout that are due by {@code time}, in their order. */
  private void passTime(Turn<K> turn, long time) {
    LiveKey live = turn.live();
    while (live.exists()) {
      long absence = live.rules().nextDeadline();
      long idle = idleDeadline(live);
      long next = Math.min(absence, idle);
      if (next > time || next == Times.NEVER) {
        return;
      }
      if (absence <= idle) {
        live.rules().fireNextDeadline(firing -> alerts.emit(turn, firing));
      } else {
        expire(turn, idle);
      }
    }
  }

  private void expire(Turn<K> turn, long deadline) {
    LiveKey live = turn.live();
    queries.answerDelayed(turn);
    long spentAt = live.pending().awaitsEnd() ? Times.NEVER : live.rules().spentAt();
    if (spentAt <= deadline) {
      if (live.header().alerts() > 0) {
        subtask.forgotKeyAt(Math.min(deadline, turn.watermark()));
      }
      live.forget();
      turn.timers().deleteEventTimeTimer(Turn.END_OF_INPUT);
    } else {
      // The next timeout is set to come just as the progress is spent.
      long timeout = deadline - quietSince(live);
      live.discardText();
      live.setHeader(
          live.header().withQuietSince(spentAt == Times.NEVER ? NOT_QUIET : spentAt - timeout));
    }
  }

  private void restartQuiet(LiveKey live, long since) {
    if (idleTimeout != null) {
      live.setHeader(live.header().withQuietSince(Math.max(since, live.header().birth())));
    }
  }

  private long idleDeadline(LiveKey live) {
    return idleTimeout == null || quietSince(live) == NOT_QUIET
        ? Times.NEVER
        : Times.after(quietSince(live), idleTimeout);
  }

  private static long quietSince(LiveKey live) {
    return Math.max(live.header().quietSince(), live.newestTimestamp());
  }
}
