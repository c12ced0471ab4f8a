package dev.lookback;

import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import dev.lookback.state.value.NumberedCommand;
import dev.lookback.state.value.ReplyPart;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.SharedStateRegistryImpl;
import org.apache.flink.runtime.state.StateBackendLoader;
import org.apache.flink.runtime.state.storage.JobManagerCheckpointStorage;
import org.apache.flink.streaming.api.operators.TwoInputStreamOperator;
import org.apache.flink.streaming.api.operators.co.KeyedCoProcessOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.tasks.ProcessingTimeService;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedTwoInputStreamOperatorTestHarness;
import org.apache.flink.util.OutputTag;
import org.apache.flink.util.function.ThrowingConsumer;

/** The operator in Flink's test harness, on a real backend and at any parallelism. */
final class Subtasks implements AutoCloseable {
  /** The key of the tests that need only one. */
  static final String KEY = "acme";

  private static final int MAX_PARALLELISM = 16;

  static final OutputTag<ReplyPart<String>> PARTS =
      new LookbackFunction<>(Types.STRING, LookbackSettings.builder().build()).replyParts();

  private final Backend backend;
  private final List<Harness> harnesses = new ArrayList<>();
  private final List<RuntimeProbe> probes = new ArrayList<>();
  private final List<Result<String>> results = new ArrayList<>();
  private final SharedStateRegistryImpl sharedState = new SharedStateRegistryImpl();
  private LookbackSettings settings;
  private boolean bare;
  private long checkpoint;
  private long processingTime;

  /** Flink's timestamp of each result that has one. */
  final Map<Object, Long> stamps = new HashMap<>();

  private long emittedWatermark = Long.MIN_VALUE;

  /** The parts of replies to commands for all keys that have not been taken. */
  final Deque<ReplyPart<String>> replyParts = new ArrayDeque<>();

  /** The timers that the operators have set for themselves, to fire at once. */
  private final Deque<Turn> turns = new ArrayDeque<>();

  Subtasks(Backend backend, LookbackSettings.Builder settings) throws Exception {
    this.backend = backend;
    this.settings = settings.build();
    start(1, 0, null);
  }

  void send(Object event) throws Exception {
    if (event instanceof TextRecord<?> record) {
      String key = (String) record.key();
      on(key)
          .processElement1(
              new StreamRecord<>(new TextRecord<>(key, record.timestamp(), record.text())));
    } else if (event instanceof Command<?> command) {
      String key = (String) command.key();
      on(key)
          .processElement2(
              new StreamRecord<>(
                  new Command<>(
                      key,
                      command.timestamp(),
                      command.id(),
                      command.request(),
                      command.origin())));
    }
  }

  @SuppressWarnings("unchecked")
  void broadcast(NumberedCommand command) throws Exception {
    each(
        harness ->
            harness.processElement2(
                (StreamRecord<Command<String>>) (StreamRecord<?>) new StreamRecord<>(command)));
  }

  void text(long timestamp, String text) throws Exception {
    send(TextRecord.of(KEY, timestamp, text));
  }

  void watch(long timestamp, String id, Rule rule) throws Exception {
    send(Command.watch(KEY, timestamp, id, rule));
  }

  void query(long timestamp, String id, Query query) throws Exception {
    send(Command.query(KEY, timestamp, id, query));
  }

  /** Asks a query in arrival order, and returns its one answer. */
  Answer<?> ask(Query query) throws Exception {
    query(0, "asked", query);
    List<Result<String>> taken = take();
    return (Answer<?>) taken.get(taken.size() - 1);
  }

  void watermark(long time) throws Exception {
    each(
        harness -> {
          harness.processWatermark1(new Watermark(time));
          harness.processWatermark2(new Watermark(time));
        });
  }

  void endInput() throws Exception {
    watermark(Long.MAX_VALUE);
  }

  void passProcessingTime(long millis) throws Exception {
    processingTime += millis;
    each(harness -> harness.setProcessingTime(processingTime));
    turns.clear();
  }

  /**
   * Lets the operator finish its waiting work and its builds, and then does as {@link #takeSoFar}.
   */
  List<Result<String>> take() throws Exception {
    passProcessingTime(0);
    return takeSoFar();
  }

  /** Runs one slice of waiting work or of builds, and returns false if none was due. */
  boolean takeTurn() throws Exception {
    Turn next = turns.poll();
    if (next != null) {
      next.run();
    }
    return next != null;
  }

  /** Takes turns until no work is left, and returns the work of each. */
  List<Long> workOfEachTurn() throws Exception {
    List<Long> work = new ArrayList<>();
    for (long before = metric("work"); takeTurn(); before = metric("work")) {
      work.add(metric("work") - before);
    }
    return work;
  }

  /** Returns the latest watermark that any subtask has passed on. */
  long emittedWatermark() {
    collect();
    return emittedWatermark;
  }

  /** Returns the results since the last call. Those of one key are in order. */
  List<Result<String>> takeSoFar() {
    collect();
    List<Result<String>> taken = List.copyOf(results);
    results.clear();
    return taken;
  }

  List<Alert<String>> takeAlerts() throws Exception {
    List<Alert<String>> alerts = new ArrayList<>();
    for (Result<String> result : take()) {
      if (result instanceof Alert<String> alert) {
        alerts.add(alert);
      } else if (result instanceof Rejection) {
        throw new AssertionError(result);
      }
    }
    return alerts;
  }

  /** Replaces the subtasks with ones that restore the snapshot of a single subtask. */
  void restore(OperatorSubtaskState state, int parallelism) throws Exception {
    close();
    start(parallelism, 1, state);
  }

  OperatorSubtaskState snapshot() throws Exception {
    checkpoint++;
    List<OperatorSubtaskState> parts = new ArrayList<>();
    for (Harness harness : harnesses) {
      harness.prepareSnapshotPreBarrier(checkpoint);
      OperatorSubtaskState part = harness.snapshot(checkpoint, 0);
      part.registerSharedStates(sharedState, checkpoint);
      parts.add(part);
    }
    return AbstractStreamOperatorTestHarness.repackageState(
        parts.toArray(OperatorSubtaskState[]::new));
  }

  /** Takes a snapshot, and restores it in new subtasks. */
  void restart(int parallelism) throws Exception {
    OperatorSubtaskState state = snapshot();
    int before = harnesses.size();
    close();
    start(parallelism, before, state);
  }

  /**
   * Restarts with the function in Flink's standard operator if {@code wiredByHand} is set, and
   * otherwise in a {@link LookbackOperator}.
   */
  void restart(int parallelism, boolean wiredByHand) throws Exception {
    bare = wiredByHand;
    restart(parallelism);
  }

  void restartWith(LookbackSettings.Builder next) throws Exception {
    settings = next.build();
    restart(harnesses.size());
  }

  /** Returns a metric's sum over the subtasks since they last started. */
  long metric(String name) {
    return probes.stream().mapToLong(probe -> probe.metric(name)).sum();
  }

  RuntimeProbe probe() {
    return probes.get(0);
  }

  /** Returns the number of keyed state entries and event-time timers. Needs the heap backend. */
  int stateEntries() {
    return harnesses.stream().mapToInt(Harness::stateEntries).sum();
  }

  @Override
  public void close() throws Exception {
    collect();
    each(Harness::close);
    harnesses.clear();
    probes.clear();
    turns.clear();
  }

  private void start(int parallelism, int before, OperatorSubtaskState state) throws Exception {
    for (int index = 0; index < parallelism; index++) {
      RuntimeProbe probe = new RuntimeProbe();
      Harness harness = new Harness(operator(probe), parallelism, index);
      harness.setStateBackend(
          StateBackendLoader.loadStateBackendFromConfig(
              backend.configuration(), getClass().getClassLoader(), null));
      harness.setCheckpointStorage(new JobManagerCheckpointStorage(1 << 28));
      harness.setup(
          LookbackTypes.results(Types.STRING)
              .createSerializer(harness.getExecutionConfig().getSerializerConfig()));
      harnesses.add(harness);
      probes.add(probe);
      harness.initializeState(
          state == null
              ? null
              : AbstractStreamOperatorTestHarness.repartitionOperatorState(
                  state, MAX_PARALLELISM, before, parallelism, index));
      harness.open();
      harness.setProcessingTime(processingTime);
    }
  }

  private TwoInputStreamOperator<TextRecord<String>, Command<String>, Result<String>> operator(
      RuntimeProbe probe) {
    LookbackFunction<String> function = new LookbackFunction<>(Types.STRING, settings);
    if (bare) {
      return new KeyedCoProcessOperator<>(function) {
        @Override
        public void open() throws Exception {
          function.setRuntimeContext(probe.around(getRuntimeContext()));
          super.open();
        }
      };
    }
    return new LookbackOperator<>(function) {
      @Override
      public ProcessingTimeService getProcessingTimeService() {
        return listingTurns(super.getProcessingTimeService());
      }

      @Override
      public void open() throws Exception {
        function.setRuntimeContext(probe.around(getRuntimeContext()));
        super.open();
      }
    };
  }

  private Harness on(String key) {
    return harnesses.get(
        KeyGroupRangeAssignment.assignKeyToParallelOperator(
            key, MAX_PARALLELISM, harnesses.size()));
  }

  private void each(ThrowingConsumer<Harness, Exception> action) throws Exception {
    for (Harness harness : harnesses) {
      action.accept(harness);
    }
  }

  private void collect() {
    for (Harness harness : harnesses) {
      results.addAll(harness.extractOutputValues());
      for (Object element : harness.getOutput()) {
        if (element instanceof Watermark mark) {
          emittedWatermark = Math.max(emittedWatermark, mark.getTimestamp());
        } else if (element instanceof StreamRecord<?> record && record.hasTimestamp()) {
          stamps.put(record.getValue(), record.getTimestamp());
        }
      }
      harness.getOutput().clear();
      var parts = harness.getSideOutput(PARTS);
      while (parts != null && !parts.isEmpty()) {
        replyParts.add(parts.remove().getValue());
      }
    }
  }

  /** The harness fires all due timers in one go, so this also lists them for {@link #takeTurn}. */
  private ProcessingTimeService listingTurns(ProcessingTimeService clock) {
    return (ProcessingTimeService)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ProcessingTimeService.class},
            (proxy, method, args) -> {
              Object result = method.invoke(clock, args);
              if (method.getName().equals("registerTimer")
                  && (Long) args[0] <= clock.getCurrentProcessingTime()) {
                turns.add(
                    new Turn(
                        (Future<?>) result,
                        (ProcessingTimeService.ProcessingTimeCallback) args[1],
                        (Long) args[0]));
              }
              return result;
            });
  }

  private record Turn(
      Future<?> timer, ProcessingTimeService.ProcessingTimeCallback callback, long time) {
    void run() throws Exception {
      timer.cancel(false);
      callback.onProcessingTime(time);
    }
  }

  private static final class Harness
      extends KeyedTwoInputStreamOperatorTestHarness<
          String, TextRecord<String>, Command<String>, Result<String>> {

    Harness(
        TwoInputStreamOperator<TextRecord<String>, Command<String>, Result<String>> operator,
        int parallelism,
        int index)
        throws Exception {
      super(
          operator,
          TextRecord::key,
          Command::key,
          Types.STRING,
          MAX_PARALLELISM,
          parallelism,
          index);
    }

    int stateEntries() {
      return numKeyedStateEntries() + numEventTimeTimers();
    }
  }
}
