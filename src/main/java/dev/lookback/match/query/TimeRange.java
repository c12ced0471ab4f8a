package dev.lookback.match.query;

import dev.lookback.match.ChunkTimes;

/** The timestamps that a query asks for: from {@code since} on, and before {@code until}. */
public record TimeRange(long since, long until) {
  /** All timestamps, including the greatest. */
  public static final TimeRange ALL = new TimeRange(Long.MIN_VALUE, Long.MAX_VALUE);

  boolean contains(long timestamp) {
    return timestamp >= since && isBeforeEnd(timestamp);
  }

  boolean containsAll(ChunkTimes times) {
    return contains(times.least()) && contains(times.greatest());
  }

  boolean overlaps(ChunkTimes times) {
    return times.greatest() >= since && isBeforeEnd(times.least());
  }

  private boolean isBeforeEnd(long timestamp) {
    return timestamp < until || until == Long.MAX_VALUE;
  }
}
