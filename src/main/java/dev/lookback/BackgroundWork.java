package dev.lookback;

import dev.lookback.event.Result;
import dev.lookback.state.StateKind;
import dev.lookback.state.keyed.LiveKey;
import dev.lookback.state.keyed.LiveKeyCache;
import dev.lookback.state.value.ReplyPart;
import dev.lookback.state.value.Waiting;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.operators.KeyContext;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.api.operators.TimestampedCollector;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.tasks.ProcessingTimeService;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * Runs the work that no element is waiting for: the turns of busy keys, the {@link Sweep} for
 * commands for all keys, and builds in spare time. Each slice runs on a processing-time timer that
 * is due at once. Flink reads input between two such timers, so if no element has come since the
 * last one, no input is waiting.
 *
 * <p>While input is waiting, it gets as much time as the busy keys do, and builds get none.
 */
final class BackgroundWork<K> {
  /**
   * Past any of these bounds, an element is not done until enough waiting work is. That is
   * back-pressure.
   */
  private static final long MAX_WAITING_BYTES = 16 << 20;

  private static final int MAX_BUSY_KEYS = 64;
  private static final int MAX_DUE_ALL_KEYS_COMMANDS = 256;

  /** After this many looks in a row have found input, builds pause before they look again. */
  private static final int LOOKS_BEFORE_PAUSE = 3;

  private static final long PAUSE_MILLIS = 20;
  private static final long AT_ONCE = -1;

  private final LookbackFunction<K> function;
  private final LiveKeyCache<K> liveKeys;
  private final KeyContext keySwitch;
  private final TimerService timers;
  private final ProcessingTimeService clock;
  private final Output<StreamRecord<Result<K>>> output;
  private final Collector<Result<K>> out;
  private final KeyedStateBackend<K> backend;
  private final Sweep<K> sweep;
  private boolean sweepIsNext;

  /**
   * For each busy key, the watermark that its results are still ahead of. The operator's watermark
   * waits for these, so that no result is late downstream because it took long.
   */
  private final Map<K, Long> heldAt = new HashMap<>();

  private long reached = Long.MIN_VALUE;
  private long emitted = Long.MIN_VALUE;
  private boolean sawInput;
  private int looksWithInput;
  private long inputHasTurnUntilNanos = System.nanoTime();

  /** The number of the latest timer. An earlier one that is still to fire does nothing. */
  private long timerNumber;

  private boolean isScheduled;
  private boolean isPaused;

  BackgroundWork(
      LookbackFunction<K> function,
      KeyContext keySwitch,
      TimerService timers,
      ProcessingTimeService clock,
      Output<StreamRecord<Result<K>>> output,
      KeyedStateBackend<K> backend,
      TaskInfo task) {
    this.backend = backend;
    this.function = function;
    this.liveKeys = function.liveKeys();
    this.keySwitch = keySwitch;
    this.timers = timers;
    this.clock = clock;
    this.output = output;
    out = new TimestampedCollector<>(output);
    OutputTag<ReplyPart<K>> parts = function.replyParts();
    sweep =
        new Sweep<>(
            function,
            backend,
            task,
            this::visit,
            part -> output.collect(parts, new StreamRecord<>(part)));
  }

  /** Finds the restored keys that have waiting work or may want trees. */
  void restore() {
    for (K key : keysOf(backend, StateKind.WAITING, Long.MAX_VALUE)) {
      keySwitch.setCurrentKey(key);
      liveKeys.beginEvent(key);
      liveKeys.endEvent();
    }
    if (function.isEager()) {
      keysOf(backend, StateKind.TEXT_HEADER, SpareTimeBuilds.MAX_KEYS)
          .forEach(function.spareTime()::addRestored);
    }
    schedule();
  }

  /** Must follow each element and timer. */
  void afterEvent() {
    sawInput = true;
    while (liveKeys.busy().size() > MAX_BUSY_KEYS) {
      // The key that has had the fewest turns is the likeliest to be done soon.
      takeTurn(
          Collections.min(
                  liveKeys.busy().entrySet(),
                  Comparator.comparingLong(each -> each.getValue().turnsWhileBusy))
              .getKey());
    }
    while (liveKeys.waitingBytes() > MAX_WAITING_BYTES) {
      takeTurn(
          Collections.max(
                  liveKeys.busy().entrySet(),
                  Comparator.comparingLong(each -> each.getValue().work().bytes()))
              .getKey());
    }
    schedule();
  }

  /** Must follow each command for all keys. */
  void afterAllKeysCommand() {
    while (sweep.dueCount() > MAX_DUE_ALL_KEYS_COMMANDS) {
      takeNextTurn();
    }
  }

  /** Sends on what no snapshot of this operator holds. */
  void beforeBarrier() {
    sweep.sendTallies();
  }

  /**
   * Takes a watermark all of whose timers have fired, and passes it on as far as busy keys allow.
   */
  void afterWatermark(long watermark) {
    liveKeys
        .busy()
        .forEach(
            (key, live) -> {
              heldAt.putIfAbsent(key, reached);
              function.allKeys().catchUp(live, watermark, watermark);
              // The deadlines of the events that are waiting have no timers yet.
              live.work().add(new Waiting.Time(watermark, watermark));
            });
    reached = watermark;
    emitWatermark();
    schedule();
  }

  /**
   * Gives each busy key timers, so that a function that is wired by hand can restore the snapshot
   * too. It has no other way to find these keys.
   */
  void beforeSnapshot() {
    for (K key : liveKeys.busy().keySet()) {
      keySwitch.setCurrentKey(key);
      timers.registerProcessingTimeTimer(clock.getCurrentProcessingTime());
      timers.registerEventTimeTimer(EventContext.END_OF_INPUT);
    }
  }

  /** Does all waiting work. */
  void finishAll() {
    while (hasTurns()) {
      takeNextTurn();
    }
  }

  private void onTimer() {
    boolean inputWaits = sawInput;
    sawInput = false;
    if (hasTurns()) {
      long began = System.nanoTime();
      if (!inputWaits || began - inputHasTurnUntilNanos >= 0) {
        // The next timer passes through another thread, which takes a while. Let it do so
        // meanwhile.
        schedule();
        takeNextTurn();
        long ended = System.nanoTime();
        inputHasTurnUntilNanos = ended + (ended - began);
      }
    } else if (!inputWaits && function.spareTime().hasWork()) {
      looksWithInput = 0;
      function.spareTime().work(keySwitch);
    } else if (++looksWithInput >= LOOKS_BEFORE_PAUSE) {
      looksWithInput = 0;
      setTimer(PAUSE_MILLIS);
    }
    schedule();
  }

  private boolean hasTurns() {
    return !liveKeys.busy().isEmpty() || sweep.canAdvance();
  }

  /** The sweep gets every other turn. */
  private void takeNextTurn() {
    sweepIsNext = !sweepIsNext;
    if ((sweepIsNext || liveKeys.busy().isEmpty()) && sweep.canAdvance()) {
      sweep.advance(function.newSlice(timers));
      emitWatermark();
    } else {
      takeTurn(liveKeys.busy().keySet().iterator().next());
    }
  }

  private void visit(K key) {
    keySwitch.setCurrentKey(key);
    function.visit(key, timers, out);
    if (liveKeys.busy().containsKey(key)) {
      heldAt.putIfAbsent(key, emitted);
    }
  }

  private void takeTurn(K key) {
    keySwitch.setCurrentKey(key);
    function.takeTurn(key, timers, out);
    LiveKey live = liveKeys.busy().get(key);
    if (live != null) {
      heldAt.computeIfPresent(key, (same, held) -> Math.max(held, live.work().timeReached()));
    }
    emitWatermark();
  }

  private void emitWatermark() {
    heldAt.keySet().retainAll(liveKeys.busy().keySet());
    long watermark = sweep.allowed(reached);
    for (long held : heldAt.values()) {
      watermark = Math.min(watermark, held);
    }
    if (watermark > emitted) {
      emitted = watermark;
      output.emitWatermark(new Watermark(watermark));
    }
  }

  private void schedule() {
    boolean hasBusy = hasTurns();
    if (isScheduled ? isPaused && hasBusy : hasBusy || function.spareTime().hasWork()) {
      setTimer(AT_ONCE);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if the callback throws.
  private void setTimer(long delayMillis) {
    long number = ++timerNumber;
    isScheduled = true;
    isPaused = delayMillis != AT_ONCE;
    clock.registerTimer(
        clock.getCurrentProcessingTime() + delayMillis,
        time -> {
          if (number == timerNumber) {
            isScheduled = false;
            onTimer();
          }
        });
  }

  static <K> List<K> keysOf(KeyedStateBackend<K> backend, StateKind<?> state, long limit) {
    try (Stream<K> keys = backend.getKeys(state.name(), VoidNamespace.INSTANCE)) {
      return keys.limit(limit).toList();
    }
  }
}
