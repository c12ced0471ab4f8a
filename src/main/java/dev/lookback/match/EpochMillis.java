package dev.lookback.match;

import java.time.Duration;

/** Arithmetic on epoch milliseconds that saturates instead of overflowing. */
public final class EpochMillis {
  /** The deadline that never comes. */
  public static final long NEVER = Long.MAX_VALUE;

  private EpochMillis() {}

  /** Returns the time that is {@code duration} later, or {@link #NEVER} if that would overflow. */
  public static long after(long time, Duration duration) {
    if (duration.toSeconds() >= NEVER / 1000) {
      return NEVER;
    }
    long sum = time + duration.toMillis();
    return sum < time ? NEVER : sum;
  }

  /** Returns the previous millisecond; {@code Long.MIN_VALUE} is returned unchanged. */
  public static long justBefore(long time) {
    return time == Long.MIN_VALUE ? time : time - 1;
  }
}
