package dev.lookback.match;

/**
 * Limits the work of one query or look-back. The constants are the costs of its steps, in units of
 * roughly a nanosecond. Only work that is the same with every index and every plan is charged, so
 * that no index setting changes which commands are rejected.
 */
public final class WorkBudget {
  /** The cost of visiting one occurrence. */
  public static final long OCCURRENCE = 32;

  /** The cost per scanned byte of each literal, beyond the free ones, that can end at that byte. */
  public static final long NESTED_LITERAL = 8;

  /** How many literals may end at the same byte without extra cost. */
  public static final int FREE_NESTING = 4;

  /** The cost of visiting one record. */
  public static final long RECORD = 64;

  /** The cost of passing one byte of a record through the filters. */
  public static final long FILTERED_BYTE = 2;

  /** The further cost per byte if there is a regex, to which the regex's size is added. */
  public static final long REGEX_BYTE = 32;

  /**
   * The cost per byte of a regex whose DFA already has the transitions. Only rules are charged
   * this.
   */
  public static final long DFA_BYTE = 2;

  /** The further cost per byte of finding a record's fields. */
  public static final long PARSED_BYTE = 12;

  /** The cost of counting a record in its group. */
  public static final long GROUP = 500;

  /** The further cost for each time or value that the group remembers, since all are copied. */
  public static final long REMEMBERED = 4;

  /** The cost of showing one record in an answer, as a hit or as context. */
  public static final long LISTED_RECORD = 1500;

  /** The cost of writing to state one record that a look-back leaves remembered. */
  public static final long STORED_RECORD = 20_000;

  /** The cost of writing to state one group of a look-back, or of sending its alert. */
  public static final long STORED_GROUP = 10_000;

  private final long limit;
  private long left;

  public WorkBudget(long limit) {
    this.limit = limit;
    this.left = limit;
  }

  /**
   * Charges for {@code count} steps of the same cost.
   *
   * @throws RejectedException if that exceeds what is left of the budget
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

  /** Lifts the limit. Called before output begins, because it is too late to reject after that. */
  public void waive() {
    left = Long.MAX_VALUE;
  }
}
