package dev.lookback.stream;

import java.time.Duration;
import java.util.function.LongSupplier;
import org.apache.flink.api.common.eventtime.BoundedOutOfOrdernessWatermarks;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.util.clock.RelativeClock;

/**
 * Watermarks that follow the events' timestamps, and follow the wall clock while the input is
 * silent. Flink's idleness would not do: with every input idle, time stands still and no absence is
 * noticed.
 */
public final class QuietWatermarks<T> extends BoundedOutOfOrdernessWatermarks<T> {
  private final long disorderMillis;
  private final long quietAfterMillis;

  /**
   * Measures the silence. It pauses under back-pressure, so a blocked input does not look silent.
   */
  private final RelativeClock activityClock;

  private final LongSupplier wallClock;
  private boolean sawEvent;
  private long quietSince;

  public QuietWatermarks(
      Duration disorder, Duration quietAfter, RelativeClock activityClock, LongSupplier wallClock) {
    super(disorder);
    this.disorderMillis = disorder.toMillis();
    this.quietAfterMillis = quietAfter.toMillis();
    this.activityClock = activityClock;
    this.wallClock = wallClock;
    quietSince = activityClock.relativeTimeMillis();
  }

  @Override
  public void onEvent(T event, long timestamp, WatermarkOutput output) {
    sawEvent = true;
    super.onEvent(event, timestamp, output);
  }

  @Override
  public void onPeriodicEmit(WatermarkOutput output) {
    long now = activityClock.relativeTimeMillis();
    if (sawEvent) {
      sawEvent = false;
      quietSince = now;
    }
    super.onPeriodicEmit(output);
    if (now - quietSince >= quietAfterMillis) {
      output.emitWatermark(new Watermark(wallClock.getAsLong() - disorderMillis - 1));
    }
  }
}
