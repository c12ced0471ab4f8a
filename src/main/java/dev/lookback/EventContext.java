package dev.lookback;

import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.index.cost.Slice;
import dev.lookback.state.keyed.LiveKey;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.operators.TimestampedCollector;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * What the operator needs during one call from Flink, for an element or a timer: the current key,
 * its state and timers, and where output goes.
 *
 * @param stamp Flink's timestamp for the results, if they have one
 * @param slice how much long work the call may do
 */
record EventContext<K>(
    K key,
    LiveKey live,
    TimerService timers,
    long watermark,
    @Nullable Long stamp,
    Slice slice,
    Collector<Result<K>> out,
    OperatorMetrics metrics) {

  /** The watermark at the end of bounded input and on drain. */
  static final long END_OF_INPUT = Long.MAX_VALUE;

  /** Returns the context for work that has waited, and gives its results their timestamp. */
  EventContext<K> asOf(long itsWatermark, @Nullable Long itsStamp) {
    if (out instanceof TimestampedCollector<?> collector) {
      if (itsStamp == null) {
        collector.eraseTimestamp();
      } else {
        collector.setAbsoluteTimestamp(itsStamp);
      }
    }
    return new EventContext<>(key, live, timers, itsWatermark, itsStamp, slice, out, metrics);
  }

  boolean inputHasEnded() {
    return watermark() == END_OF_INPUT;
  }

  void emit(Result<K> result) {
    out.collect(result);
  }

  void reject(@Nullable String id, RuntimeException cause, Origin origin) {
    reject(id, String.valueOf(cause.getMessage()), origin);
  }

  void reject(@Nullable String id, String reason, Origin origin) {
    metrics.rejections.inc();
    emit(new Rejection<>(key, id, reason, origin));
  }
}
