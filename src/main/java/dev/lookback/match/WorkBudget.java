package dev.lookback.match;

/**
 * What one query or look-back may still spend. A unit is roughly a nanosecond. Only work that is
 * the same with trees and without is charged, so that no index setting changes what is rejected.
 */
public final class WorkBudget {
  public static final long OCCURRENCE = 32;
  public static final long NESTED_LITERAL = 8;
  public static final int FREE_NESTING = 4;
  public static final long RECORD = 64;
  public static final long FILTERED_BYTE = 2;
  public static final long REGEX_BYTE = 32;
  public static final long LISTED_RECORD = 1500;
  public static final long STORED_RECORD = 20_000;

  private final long limit;
  private long left;

  public WorkBudget(long limit) {
    this.limit = limit;
    this.left = limit;
  }

  /**
   * Pays for {@code count} things.
   *
   * @throws RejectedException if that is more than is left
   */
  public void spend(long count, long unitsEach) {
    if ((double) count * (double) unitsEach > (double) left) {
      throw new RejectedException(
          "needs more work than lookback.limits.query-work allows ("
              + limit
              + "); use a rarer pattern, a simpler regex or a lower limit");
    }
    left -= count * unitsEach;
  }

  /** Ends the charging: once the first hit has gone out, it is too late to reject. */
  public void waive() {
    left = Long.MAX_VALUE;
  }
}
