package dev.lookback;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.state.value.NumberedCommand;
import org.apache.flink.annotation.Internal;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.state.CheckpointStreamFactory;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.SimpleTimerService;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.OperatorSnapshotFutures;
import org.apache.flink.streaming.api.operators.co.KeyedCoProcessOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Flink's standard operator for a keyed function, with three additions for a {@link
 * LookbackFunction}. Not part of the API.
 *
 * <p>It lets the function change the current key. The function can then buffer records on the heap
 * until their chunk is full or a snapshot is taken, instead of writing each one to state. Snapshots
 * hold the same state either way.
 *
 * <p>It also fires the timers of one watermark in bounded steps, as {@link SteppedWatermark}
 * describes. And it runs {@link BackgroundWork}: the slices of long queries, commands for all keys,
 * and builds in spare time.
 *
 * @param <K> the type of the key
 */
@Internal
public class LookbackOperator<K>
    extends KeyedCoProcessOperator<K, TextRecord<K>, Command<K>, Result<K>> {
  private static final long serialVersionUID = 1L;

  /** Both are null unless the function is a {@link LookbackFunction}. */
  private transient @Nullable SteppedWatermark steps;

  private transient @Nullable BackgroundWork<K> background;

  /** Wraps the function. */
  public LookbackOperator(
      KeyedCoProcessFunction<K, TextRecord<K>, Command<K>, Result<K>> function) {
    super(function);
  }

  @Override
  public void open() throws Exception {
    if (userFunction instanceof LookbackFunction<K> function) {
      function.allowKeySwitching(this);
    }
    super.open();
    if (userFunction instanceof LookbackFunction<K> function) {
      // This is the service that the superclass has made for the function's timers.
      TimerService timers =
          new SimpleTimerService(
              getInternalTimerService("user-timers", VoidNamespaceSerializer.INSTANCE, this));
      BackgroundWork<K> work =
          new BackgroundWork<>(
              function,
              this,
              timers,
              getProcessingTimeService(),
              output,
              getKeyedStateBackend(),
              getRuntimeContext().getTaskInfo());
      background = work;
      steps =
          new SteppedWatermark(
              function, getTimeServiceManager().orElseThrow(), getProcessingTimeService(), work);
      function.useTimers(timers);
      work.restore();
    }
  }

  @Override
  public void processElement1(StreamRecord<TextRecord<K>> element) throws Exception {
    super.processElement1(element);
    afterElement();
  }

  @Override
  public void processElement2(StreamRecord<Command<K>> element) throws Exception {
    if (valueOf(element) instanceof NumberedCommand command
        && userFunction instanceof LookbackFunction<K> function) {
      function.receive(command);
      requireNonNull(background).afterAllKeysCommand();
    } else {
      super.processElement2(element);
    }
    afterElement();
  }

  @Override
  @SuppressWarnings("rawtypes") // Flink declares the parameter so.
  public void setKeyContextElement2(StreamRecord element) throws Exception {
    if (!(valueOf(element) instanceof NumberedCommand)) {
      super.setKeyContextElement2(element);
    }
  }

  /**
   * With commands for all keys, the second input also has elements that are no {@link Command} and
   * have no key.
   */
  private static Object valueOf(StreamRecord<?> element) {
    return element.getValue();
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpointId) throws Exception {
    if (background != null) {
      background.beforeBarrier();
    }
    super.prepareSnapshotPreBarrier(checkpointId);
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    if (steps == null) {
      super.processWatermark(mark);
    } else {
      steps.advanceTo(mark.getTimestamp());
    }
  }

  @Override
  public void onEventTime(InternalTimer<K, VoidNamespace> timer) throws Exception {
    super.onEventTime(timer);
    if (steps != null) {
      steps.afterTimer(timer.getTimestamp());
    }
    afterEvent();
  }

  @Override
  public void onProcessingTime(InternalTimer<K, VoidNamespace> timer) throws Exception {
    super.onProcessingTime(timer);
    afterEvent();
  }

  @Override
  public OperatorSnapshotFutures snapshotState(
      long checkpointId, long timestamp, CheckpointOptions options, CheckpointStreamFactory streams)
      throws Exception {
    if (background != null) {
      background.beforeSnapshot();
    }
    return super.snapshotState(checkpointId, timestamp, options, streams);
  }

  @Override
  public void finish() throws Exception {
    if (background != null) {
      background.finishAll();
    }
    super.finish();
  }

  private void afterElement() throws Exception {
    afterEvent();
    if (steps != null) {
      steps.afterElement();
    }
  }

  private void afterEvent() {
    if (background != null) {
      background.afterEvent();
    }
  }
}
