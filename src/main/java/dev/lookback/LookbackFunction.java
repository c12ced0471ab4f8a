package dev.lookback;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Command;
import dev.lookback.event.Framing;
import dev.lookback.event.Origin;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import dev.lookback.index.cost.Slice;
import dev.lookback.match.EpochMillis;
import dev.lookback.state.StreamKind;
import dev.lookback.state.StreamType;
import dev.lookback.state.keyed.KeyedStates;
import dev.lookback.state.keyed.LiveKey;
import dev.lookback.state.keyed.LiveKeyCache;
import dev.lookback.state.subtask.AllKeysLog;
import dev.lookback.state.subtask.SharedRules;
import dev.lookback.state.subtask.SubtaskState;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.NumberedCommand;
import dev.lookback.state.value.ReplyPart;
import dev.lookback.state.value.Waiting;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.java.typeutils.ResultTypeQueryable;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.operators.KeyContext;
import org.apache.flink.streaming.api.operators.StreamingRuntimeContext;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * The Flink function that keeps each key's window and rules, answers queries and raises alerts.
 * Most jobs should add it through {@link Lookback}. To wire it by hand:
 *
 * <pre>{@code
 * text.connect(commands)
 *     .keyBy(TextRecord::key, Command::key, Types.STRING)
 *     .process(new LookbackFunction<>(Types.STRING, settings))
 *     .uid("lookback");
 * }</pre>
 *
 * <p>Event-time order, absence rules and the idle timeout need watermarks on both inputs, based on
 * the events' own timestamps.
 *
 * <p>When wired by hand, the function writes each record to state as it arrives. Through {@link
 * Lookback} it can buffer records, which avoids most of those writes. It then also builds trees in
 * spare time, and runs long queries in slices so that other keys need not wait for them.
 *
 * @param <K> the type of the key
 */
@SuppressWarnings("NullAway.Init") // Flink calls initializeState and open before anything else.
public final class LookbackFunction<K>
    extends KeyedCoProcessFunction<K, TextRecord<K>, Command<K>, Result<K>>
    implements CheckpointedFunction, ResultTypeQueryable<Result<K>> {

  private static final long serialVersionUID = 1L;

  /** What loading a key for a sweep costs, in units of work. */
  private static final int UNITS_PER_VISIT = 50_000;

  /** The fraction of a slot's heap to use when {@link LookbackOptions#INDEX_MEMORY} is unset. */
  private static final double DEFAULT_HEAP_SHARE = 0.4;

  private final TypeInformation<K> keyType;
  private final LookbackSettings settings;
  private final Framing framing;
  private final boolean inEventTime;
  private final long maxRecordBytes;
  private final long sliceUnits;

  private transient SharedRules sharedRules;
  private transient SubtaskState subtask;
  private transient AllKeysLog allKeysLog;
  private transient AllKeysCommands<K> allKeys;
  private transient LiveKeyCache<K> liveKeys;
  private transient OperatorMetrics metrics;
  private transient BuildTimers<K> builds;
  private transient QueryScheduler<K> queries;
  private transient KeyProcessor<K> processor;
  private transient KeyWorker<K> worker;
  private transient SpareTimeBuilds<K> spareTime;

  /** Sets Flink's current key. Null unless the function runs in a {@link LookbackOperator}. */
  private transient @Nullable KeyContext keySwitch;

  /**
   * Kept so that a snapshot can read the watermark. Null until the first element or timer, because
   * Flink passes the service only with those.
   */
  private transient @Nullable TimerService timers;

  private transient long watermarkLimit;
  private transient long releasedEvents;

  /** Creates the function. {@code keyType} must be the type by which both inputs are keyed. */
  public LookbackFunction(TypeInformation<K> keyType, LookbackSettings settings) {
    this.keyType = Objects.requireNonNull(keyType, "keyType");
    this.settings = settings;
    framing = settings.value(LookbackOptions.FRAMING);
    inEventTime = settings.value(LookbackOptions.ORDER) == Order.EVENT_TIME;
    maxRecordBytes = settings.bytes(LookbackOptions.MAX_RECORD);
    sliceUnits = settings.value(LookbackOptions.SLICE_WORK);
  }

  @Override
  public TypeInformation<Result<K>> getProducedType() {
    return LookbackTypes.results(keyType);
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    watermarkLimit = Long.MAX_VALUE;
    sharedRules = new SharedRules(settings.sharedRules());
    subtask = new SubtaskState(context.getOperatorStateStore(), framing, sharedRules);
    allKeysLog = new AllKeysLog(context.getOperatorStateStore(), getRuntimeContext().getTaskInfo());
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) throws Exception {
    liveKeys.writeAll();
    allKeysLog.snapshot(liveKeys.sharedRules());
    subtask.snapshot(watermark(), getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == 0);
  }

  @Override
  public void open(OpenContext openContext) {
    RuntimeContext context = getRuntimeContext();
    KeyedStates states = new KeyedStates(context);
    if (states.areForBatchMode()) {
      throw new SuppressRestartsException(batchModeRefused());
    }
    TypeSerializer<K> keySerializer = context.createSerializer(keyType);
    Map<String, Rule> shared = settings.sharedRules();
    liveKeys =
        new LiveKeyCache<>(
            settings.windowSettings(),
            settings.limits(),
            shared,
            heapBytes(context),
            states,
            keySerializer,
            keySwitch);
    metrics = new OperatorMetrics(context.getMetricGroup(), liveKeys);
    builds = new BuildTimers<>(keySerializer);
    allKeys = new AllKeysCommands<>(settings, allKeysLog, liveKeys.sharedRules(), subtask);
    queries = new QueryScheduler<>(settings, allKeys);
    processor = new KeyProcessor<>(settings, sharedRules, subtask, queries, allKeys, keySerializer);
    worker = new KeyWorker<>(processor, queries, subtask, liveKeys.budget());
    spareTime = new SpareTimeBuilds<>(liveKeys, keySerializer);
  }

  @Override
  public void processElement1(TextRecord<K> record, Context flink, Collector<Result<K>> out) {
    EventContext<K> context = begin(flink, out);
    byte[] text = record.text();
    if (text.length > maxRecordBytes) {
      worker.submit(
          context,
          new Waiting.Refusal(
              "text: longer than lookback.limits.record (" + maxRecordBytes + " bytes)",
              new Origin("", new String(text, 0, Math.min(text.length, 1024), UTF_8)),
              context.stamp()));
    } else {
      byte[] framed = Arrays.copyOf(text, text.length + framing.addedBytes());
      Arrays.fill(framed, text.length, framed.length, (byte) '\n');
      receive(context, new KeyEvent.StoredRecord(record.timestamp(), framed));
    }
    end(context);
  }

  @Override
  public void processElement2(Command<K> command, Context flink, Collector<Result<K>> out) {
    EventContext<K> context = begin(flink, out);
    receive(
        context,
        new KeyEvent.StoredCommand(
            command.timestamp(), command.id(), command.request(), command.origin()));
    end(context);
  }

  @Override
  public void onTimer(long time, OnTimerContext flink, Collector<Result<K>> out) {
    EventContext<K> context = begin(flink, out);
    if (flink.timeDomain() == TimeDomain.PROCESSING_TIME) {
      queries.onProcessingTime(context, time);
      builds.onProcessingTime(context, time);
    } else if (!release(context, time)) {
      // Flink calls again for the rest, and a checkpoint can come in between.
      context.timers().registerEventTimeTimer(time);
    } else {
      allKeys.catchUp(context.live(), EpochMillis.justBefore(time), context.watermark());
      worker.submit(context, new Waiting.Time(time, context.watermark()));
      if (time == EventContext.END_OF_INPUT) {
        worker.endInput(context);
      }
    }
    end(context);
  }

  /**
   * Lets the function change Flink's current key, which only an operator can do. Must be called
   * before {@link #open}.
   */
  void allowKeySwitching(KeyContext operator) {
    keySwitch = operator;
  }

  LiveKeyCache<K> liveKeys() {
    return liveKeys;
  }

  SpareTimeBuilds<K> spareTime() {
    return spareTime;
  }

  AllKeysCommands<K> allKeys() {
    return allKeys;
  }

  /** Returns the side output for the parts of the replies to commands for all keys. */
  OutputTag<ReplyPart<K>> replyParts() {
    return new OutputTag<>(
        "lookback-reply-parts", new StreamType<K, ReplyPart<K>>(StreamKind.REPLY_PARTS, keyType));
  }

  /** Gives the function its timers before any element has. */
  void useTimers(TimerService service) {
    timers = service;
  }

  void receive(NumberedCommand command) {
    if (allKeys.receive(command, watermark())) {
      metrics.lateEvents.inc();
    }
  }

  Slice newSlice(TimerService service) {
    return new Slice(liveKeys.indexStats(), sliceUnits, service::currentProcessingTime);
  }

  /**
   * Lets Flink's current key, which is {@code key}, take the commands for all keys that are due.
   */
  void visit(K key, TimerService service, Collector<Result<K>> out) {
    LiveKey live = liveKeys.beginVisit(key);
    long watermark = watermark();
    Slice slice = live.work().isEmpty() ? newSlice(service) : new Slice(liveKeys.indexStats(), 0);
    allKeys.catchUp(live, watermark, watermark);
    if (!live.work().isEmpty() && watermark > Long.MIN_VALUE) {
      // A new absence rule may be overdue already.
      live.work().add(new Waiting.Time(watermark, watermark));
    }
    long outOfTurn = live.unitsOutOfTurn;
    end(new EventContext<>(key, live, service, watermark, null, slice, out, metrics));
    live.unitsOutOfTurn = outOfTurn;
    slice.spend(UNITS_PER_VISIT);
  }

  /** Gives a slice of work to Flink's current key, which is {@code key}. */
  void takeTurn(K key, TimerService service, Collector<Result<K>> out) {
    LiveKey live = liveKeys.beginTurn(key);
    end(new EventContext<>(key, live, service, watermark(), null, newSlice(service), out, metrics));
    live.unitsOutOfTurn = 0;
    live.turnsWhileBusy = live.work().isEmpty() ? 0 : live.turnsWhileBusy + 1;
    liveKeys.endTurn(key);
  }

  /** Returns whether the settings want trees for text that no query has asked about. */
  boolean isEager() {
    return settings.windowSettings().eager();
  }

  /** Returns how many buffered events this instance has released so far. */
  long releasedEvents() {
    return releasedEvents;
  }

  /**
   * Makes the function behave as if the watermark were no later than {@code time}. The operator
   * calls this while timers before Flink's watermark have yet to fire, so that new events are not
   * applied ahead of the buffered ones. {@code Long.MAX_VALUE} lifts the limit.
   */
  void limitWatermark(long time) {
    watermarkLimit = time;
  }

  static IllegalConfigurationException batchModeRefused() {
    return new IllegalConfigurationException(
        "Lookback does not run in BATCH mode, which loses the order of a key's records."
            + " Set execution.runtime-mode to STREAMING; bounded input works there too.");
  }

  private EventContext<K> begin(Context flink, Collector<Result<K>> out) {
    K key = flink.getCurrentKey();
    timers = flink.timerService();
    LiveKey live = liveKeys.beginEvent(key);
    long watermark = watermark();
    // Only an operator can come back to a key later, and only until the input ends. Between its
    // turns a key may do one slice of work in all, so a flood of quick queries takes turns too.
    long units =
        keySwitch == null || watermark == EventContext.END_OF_INPUT
            ? Long.MAX_VALUE
            : live.work().isEmpty() ? sliceUnits - live.unitsOutOfTurn : 0;
    Slice slice = new Slice(liveKeys.indexStats(), units, timers::currentProcessingTime);
    return new EventContext<>(key, live, timers, watermark, flink.timestamp(), slice, out, metrics);
  }

  /** Returns the current watermark, or the one saved in the restored snapshot if that is later. */
  long watermark() {
    long restored = subtask.restoredWatermark();
    return timers == null
        ? restored
        : Math.max(restored, Math.min(timers.currentWatermark(), watermarkLimit));
  }

  /** Applies some of the key's buffered events of one time, and returns whether none is left. */
  private boolean release(EventContext<K> context, long time) {
    return context
        .live()
        .buffer()
        .release(
            time,
            event -> {
              releasedEvents++;
              long through =
                  allKeys.catchUp(
                      context.live(), EpochMillis.justBefore(time), context.watermark());
              worker.submit(
                  context,
                  new Waiting.Event(
                      event, event.timestamp(), context.watermark(), through, context.stamp()));
            });
  }

  private void end(EventContext<K> context) {
    long queriesBefore = metrics.queries.getCount();
    worker.work(context);
    context.live().unitsOutOfTurn += context.slice().spent();
    boolean hasAnswered = metrics.queries.getCount() > queriesBefore;
    if (keySwitch != null && (hasAnswered || !liveKeys.budget().isSweeping())) {
      spareTime.afterEvent(context.key(), context.live(), hasAnswered);
    } else if (keySwitch == null && hasAnswered) {
      builds.afterQuery(context);
    }
    processor.setTimer(context);
    liveKeys.endEvent();
  }

  /**
   * Buffers an event until the watermark reaches it, or applies it at once in arrival order or if
   * it is late.
   */
  private void receive(EventContext<K> context, KeyEvent event) {
    long timestamp = event.timestamp();
    subtask.sawEvent(timestamp);
    if (inEventTime && timestamp > context.watermark()) {
      // The timer at END_OF_INPUT is reserved for pending queries and is deleted when a key is
      // forgotten, so a buffered event must not depend on it.
      long time = Math.min(timestamp, EventContext.END_OF_INPUT - 1);
      if (context.live().buffer().add(time, event)) {
        context.timers().registerEventTimeTimer(time);
      }
      return;
    }
    if (inEventTime) {
      metrics.lateEvents.inc();
    }
    long now = Math.max(timestamp, processor.eventTime(context));
    long through = allKeys.catchUp(context.live(), context.watermark(), context.watermark());
    worker.submit(
        context, new Waiting.Event(event, now, context.watermark(), through, context.stamp()));
    if (context.inputHasEnded()) {
      worker.endInput(context);
    }
  }

  private long heapBytes(RuntimeContext context) {
    int slots =
        context instanceof StreamingRuntimeContext task
            ? task.getTaskManagerRuntimeInfo()
                .getConfiguration()
                .get(TaskManagerOptions.NUM_TASK_SLOTS)
            : 1;
    long share = (long) (DEFAULT_HEAP_SHARE * Runtime.getRuntime().maxMemory() / slots);
    return settings.get(LookbackOptions.INDEX_MEMORY).map(MemorySize::getBytes).orElse(share);
  }
}
