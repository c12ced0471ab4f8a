package dev.lookback.index.cost;

import java.util.function.LongSupplier;

/**
 * An amount of work after which a long task should pause. A task does at least one step with each
 * slice, so it advances even if the slice is already over.
 *
 * <p>Units misjudge a slow disk, or code that the JVM has not compiled yet. So a slice that is not
 * endless also ends by the clock.
 */
public final class Slice {
  private static final long MAX_MILLIS = 10;
  private static final long UNITS_BETWEEN_CLOCK_READS = 50_000;

  private final IndexStats stats;
  private final long startedAt;
  private final LongSupplier clock;
  private long units;
  private long nextClockReadAt = UNITS_BETWEEN_CLOCK_READS;

  /** The time of the first read of the clock. Most slices never get that far. */
  private long beganAt;

  /** Begins a slice. All work that is counted in {@code stats} from now on uses it up. */
  public Slice(IndexStats stats, long units) {
    this(stats, units, () -> 0);
  }

  /** Begins a slice that also ends by a clock, which gives milliseconds. */
  public Slice(IndexStats stats, long units, LongSupplier clock) {
    this.clock = clock;
    this.stats = stats;
    this.startedAt = stats.allUnits();
    this.units = units;
  }

  /** Counts work that the index does not count by itself. */
  public void spend(long spent) {
    stats.spendOutsideIndex(spent);
  }

  public long spent() {
    return stats.allUnits() - startedAt;
  }

  public boolean isOver() {
    long spent = spent();
    if (spent >= nextClockReadAt && units != Long.MAX_VALUE) {
      long now = clock.getAsLong();
      if (nextClockReadAt == UNITS_BETWEEN_CLOCK_READS) {
        beganAt = now;
      } else if (now - beganAt > MAX_MILLIS) {
        units = 0;
      }
      nextClockReadAt = spent + UNITS_BETWEEN_CLOCK_READS;
    }
    return spent >= units;
  }
}
