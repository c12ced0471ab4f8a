package dev.lookback;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Ack;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.rule.LookBack;
import dev.lookback.match.rule.RuleOutput;
import dev.lookback.match.warning.Warnings;
import dev.lookback.state.keyed.LiveKey;
import dev.lookback.state.subtask.SharedRules;
import dev.lookback.state.subtask.SubtaskState;
import dev.lookback.state.value.AllKeysSnapshot;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.KeyHeader;
import dev.lookback.state.value.Waiting;
import dev.lookback.stream.ReplyTally;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Applies records and commands to a key, in the order in which they are passed in, and handles the
 * key's deadlines in event time: absence and the idle timeout.
 *
 * <p>A method that returns false has paused: its look-backs have used up the slice, or queries have
 * become due that must be answered first. It must then be called again with the same event, and
 * everything that it did before the pause is safe to repeat.
 */
final class KeyProcessor<K> {

  /** The value of {@link #idleSince} while no idle timeout is running. */
  private static final long NOT_IDLE = Long.MIN_VALUE;

  private final @Nullable Duration idleTimeout;
  private final boolean inEventTime;
  private final CommandLimits limits;
  private final SharedRules sharedRules;
  private final SubtaskState subtask;
  private final QueryScheduler<K> queries;
  private final AllKeysCommands<K> allKeys;
  private final TypeSerializer<K> keySerializer;

  KeyProcessor(
      LookbackSettings settings,
      SharedRules sharedRules,
      SubtaskState subtask,
      QueryScheduler<K> queries,
      AllKeysCommands<K> allKeys,
      TypeSerializer<K> keySerializer) {
    idleTimeout = settings.get(LookbackOptions.IDLE_TIMEOUT).orElse(null);
    inEventTime = settings.value(LookbackOptions.ORDER) == Order.EVENT_TIME;
    limits = settings.limits();
    this.sharedRules = sharedRules;
    this.subtask = subtask;
    this.queries = queries;
    this.allKeys = allKeys;
    this.keySerializer = keySerializer;
  }

  /** Lets an event take effect. */
  boolean apply(EventContext<K> context, Waiting.Event waiting) {
    KeyEvent event = waiting.event();
    long now = waiting.now();
    if (!adoptSharedRules(context, now)) {
      return false;
    }
    // In arrival order only records advance the key's time. A command's timestamp may be hours
    // ahead of text that is still catching up, and would raise false absences.
    boolean movesTime = inEventTime || event instanceof KeyEvent.StoredRecord;
    if (movesTime && !passTime(context, EpochMillis.justBefore(event.timestamp()), inEventTime)) {
      return false;
    }
    if (!context.live().exists()) {
      context.live().rules().seeSharedAsOf(waiting.allKeysThrough());
    }
    if (event instanceof KeyEvent.StoredRecord record) {
      createIfAbsent(context, waiting);
      return append(context, record, now);
    }
    KeyEvent.StoredCommand command = (KeyEvent.StoredCommand) event;
    try {
      return execute(context, command, waiting);
    } catch (RejectedException e) {
      context.reject(command.id(), e, command.origin());
      return true;
    }
  }

  /** Lets the command for all keys with this number take effect, if the key exists. */
  boolean applyAllKeys(EventContext<K> context, long number) {
    LiveKey live = context.live();
    AllKeysSnapshot.Open open = allKeys.open(number);
    AllKeysCommand command = open.command();
    long now = Math.max(command.timestamp(), allKeys.upTo(open));
    if (!adoptSharedRules(context, now)
        || (inEventTime && !passTime(context, allKeys.upTo(open), true))) {
      return false;
    }
    if (!live.exists()) {
      return true;
    }
    if (command.request() instanceof Rule rule) {
      if (!watchShared(context, open, rule, now)) {
        return false;
      }
    } else if (command.request() instanceof Request.Unwatch) {
      if (!live.rules().unwatchShared(command.id(), now, context.slice(), output(context))) {
        return false;
      }
    } else if (live.window().hasRecords()) {
      if (command.request() instanceof Query query) {
        queries.acceptForAllKeys(context, open, query);
      } else {
        list(context, allKeys.tally(number));
      }
    }
    live.setHeader(live.header().withAllKeysThrough(number));
    return true;
  }

  private boolean watchShared(
      EventContext<K> context, AllKeysSnapshot.Open open, Rule rule, long now) {
    LiveKey live = context.live();
    ReplyTally<K> tally = allKeys.tally(open.number());
    long alertsBefore = live.header().alerts();
    List<LookBack> ended =
        live.work()
            .lookBack(
                () ->
                    List.of(
                        live.rules().sharedLookBack(open.command().id(), rule, live.window(), now)),
                context.slice(),
                output(context));
    if (ended != null) {
      tally.warn(ended.get(0).warnings());
      live.rules()
          .adoptShared(
              ended,
              output(context),
              (id, e) -> {
                tally.rejected();
                rejectLookBack(context, id, e, open.command().origin());
              });
    }
    tally.alerted(live.header().alerts() - alertsBefore);
    return ended != null;
  }

  private void list(EventContext<K> context, ReplyTally<K> tally) {
    Window window = context.live().window();
    tally.list(
        new AllKeysReply.KeyWindow<>(
            keySerializer.copy(context.key()),
            window.start(),
            window.end(),
            requireNonNull(window.startTimestamp()),
            requireNonNull(window.endTimestamp())));
  }

  /**
   * Raises the absences and the idle timeout that are due by a time that event time has reached.
   */
  boolean reach(EventContext<K> context, long time) {
    long now = Math.min(time, eventTime(context));
    if (!adoptSharedRules(context, now) || !passTime(context, now, true)) {
      return false;
    }
    LiveKey live = context.live();
    if (live.exists() && live.header().timerAt() <= time) {
      live.setHeader(live.header().withTimerAt(EpochMillis.NEVER));
    }
    return true;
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

  private boolean append(EventContext<K> context, KeyEvent.StoredRecord record, long now) {
    LiveKey live = context.live();

    if (!live.hasText() || now > Math.max(record.timestamp(), idleSince(live))) {
      restartIdleTimeout(live, now);
    }
    if (!queries.admitsRecord(context, record.framed().length)) {
      return false;
    }
    if (live.rules().hasRules()) {
      live.rules()
          .evaluate(record.timestamp(), now, record.framed(), live.window(), output(context));
    }
    live.append(record);
    context.metrics().records.inc();
    context.metrics().bytes.inc(record.framed().length);
    return true;
  }

  private boolean execute(
      EventContext<K> context, KeyEvent.StoredCommand command, Waiting.Event waiting) {
    long now = waiting.now();
    LiveKey live = context.live();
    CommandLimits.checkId(command.id());
    if (command.request() instanceof Query query) {
      // In event-time order the query has waited for all text up to its own time.
      queries.accept(context, command, query, inEventTime ? now : eventTime(context));
    } else if (command.request() instanceof Rule rule) {
      return watch(context, command, rule, waiting);
    } else if (command.request() instanceof Request.Unwatch) {
      if (!live.rules().unwatch(command.id(), now, context.slice(), output(context))) {
        return false;
      }
      if (live.exists() && !live.hasText()) {
        restartIdleTimeout(live, now);
      }
      context.emit(
          new Ack<>(
              context.key(),
              command.id(),
              Warnings.forReply(command.request(), command.origin(), limits)));
    } else {
      live.rules().list(context.key(), command.id(), context::emit);
    }
    return true;
  }

  private boolean watch(
      EventContext<K> context, KeyEvent.StoredCommand command, Rule rule, Waiting.Event waiting) {
    LiveKey live = context.live();
    if (!live.work().isLookingBack()) {
      live.rules().check(command.id(), rule);
      if (queries.makeDelayedDue(context)) {
        return false;
      }
      createIfAbsent(context, waiting);
    }
    List<LookBack> ended =
        live.work()
            .lookBack(
                () ->
                    List.of(
                        live.rules().lookBack(command.id(), rule, live.window(), waiting.now())),
                context.slice(),
                output(context));
    if (ended == null) {
      return false;
    }
    live.rules().watch(ended.get(0), output(context));
    List<String> warnings = new ArrayList<>(Warnings.forReply(rule, command.origin(), limits));
    warnings.addAll(ended.get(0).warnings());
    context.emit(new Ack<>(context.key(), command.id(), warnings));
    return true;
  }

  /** Gives a new key its header, and starts the shared absence rules for it. */
  private void createIfAbsent(EventContext<K> context, Waiting.Event first) {
    LiveKey live = context.live();
    if (!live.exists()) {
      long createdAt = subtask.creationTimeFor(first.event().timestamp(), first.now());
      live.setHeader(
          new KeyHeader(
              createdAt,
              0,
              sharedRules.fingerprint(),
              createdAt,
              EpochMillis.NEVER,
              first.allKeysThrough()));
      live.rules().startSharedAbsences(sharedRules.absenceIds(), first.now(), output(context));
    }
  }

  /** Brings the key up to date if the job's shared rules have changed since the key last ran. */
  private boolean adoptSharedRules(EventContext<K> context, long now) {
    LiveKey live = context.live();
    if (live.exists() && live.header().sharedRules() != sharedRules.fingerprint()) {
      List<LookBack> ended =
          live.work()
              .lookBack(
                  () ->
                      live.rules()
                          .configuredLookBacks(
                              sharedRules.newSince(live.header().sharedRules()),
                              live.window(),
                              now),
                  context.slice(),
                  output(context));
      if (ended == null) {
        return false;
      }
      live.rules().dropRemoved();
      live.rules()
          .adoptShared(
              ended, output(context), (id, e) -> rejectLookBack(context, id, e, Origin.UNKNOWN));
      live.setHeader(live.header().withSharedRules(sharedRules.fingerprint()));
    }
    return true;
  }

  private void rejectLookBack(
      EventContext<K> context, String id, RejectedException cause, Origin origin) {
    context.reject(
        id, "the shared rule is in force, but its look-back " + cause.getMessage(), origin);
  }

  private RuleOutput output(EventContext<K> context) {
    return new AlertEmitter<>(context, keySerializer, limits);
  }

  /**
   * Raises the absences and the idle timeout that are due by {@code time}, in their order.
   *
   * @param asByTimers whether each absence would have had its own timer if the key were not busy,
   *     and so gets that timer's timestamp
   */
  private boolean passTime(EventContext<K> context, long time, boolean asByTimers) {
    LiveKey live = context.live();
    while (live.exists()) {
      long absence = live.rules().nextDeadline();
      long idle = idleDeadline(live);
      long next = Math.min(absence, idle);
      if (next > time || next == EpochMillis.NEVER) {
        break;
      }
      if (absence <= idle) {
        Long stamp = asByTimers && !live.work().isEmpty() ? Long.valueOf(absence) : context.stamp();
        EventContext<K> stamped = context.asOf(context.watermark(), stamp);
        live.rules().fireNextDeadline(output(stamped));
        context.asOf(context.watermark(), context.stamp());
        // Thousands of groups can fall silent at once.
        context.slice().spend(WorkBudget.STORED_GROUP);
        if (context.slice().isOver()
            && live.rules().nextDeadline() <= Math.min(time, EpochMillis.NEVER - 1)) {
          return false;
        }
      } else if (queries.makeDelayedDue(context)) {
        return false;
      } else {
        expire(context, idle);
      }
    }
    return true;
  }

  /**
   * Handles the idle timeout. The key always loses its text. It is forgotten altogether unless it
   * still has rules of its own, progress under a shared rule, or a query for the end of input.
   */
  private void expire(EventContext<K> context, long deadline) {
    LiveKey live = context.live();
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
