package dev.lookback;

import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import org.apache.flink.annotation.Internal;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.co.KeyedCoProcessOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Flink's standard operator for a keyed function, with two additions for a {@link
 * LookbackFunction}. Not part of the API.
 *
 * <p>It lets the function change the current key. The function can then buffer records on the heap
 * until their chunk is full or a snapshot is taken, instead of writing each one to state. Snapshots
 * hold the same state either way.
 *
 * <p>It also fires the timers of one watermark in bounded steps, as {@link SteppedWatermark}
 * describes.
 *
 * @param <K> the type of the key
 */
@Internal
public class LookbackOperator<K>
    extends KeyedCoProcessOperator<K, TextRecord<K>, Command<K>, Result<K>> {
  private static final long serialVersionUID = 1L;

  /** Null unless the function is a {@link LookbackFunction} and Flink gives it timers. */
  private transient @Nullable SteppedWatermark steps;

  /** Wraps the function. */
  public LookbackOperator(
      KeyedCoProcessFunction<K, TextRecord<K>, Command<K>, Result<K>> function) {
    super(function);
  }

  @Override
  public void open() throws Exception {
    if (userFunction instanceof LookbackFunction<K> function) {
      function.allowKeySwitching(this);
      getTimeServiceManager()
          .ifPresent(
              timers ->
                  steps =
                      new SteppedWatermark(function, timers, getProcessingTimeService(), output));
    }
    super.open();
  }

  @Override
  public void processElement1(StreamRecord<TextRecord<K>> element) throws Exception {
    super.processElement1(element);
    if (steps != null) {
      steps.afterElement();
    }
  }

  @Override
  public void processElement2(StreamRecord<Command<K>> element) throws Exception {
    super.processElement2(element);
    if (steps != null) {
      steps.afterElement();
    }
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
  }
}
