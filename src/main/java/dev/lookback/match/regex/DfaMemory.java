package dev.lookback.match.regex;

/** The heap that the DFAs of some regexes share. A regex whose DFA gets none runs without one. */
public final class DfaMemory {
  private static final long BYTES_FOR_QUERY = 2 << 20;

  /** The most that the DFA of one rule may take. */
  static final long BYTES_FOR_RULE = 256 << 10;

  private final long limit;
  private final long limitForEach;
  private long used;

  DfaMemory(long limit, long limitForEach) {
    this.limit = limit;
    this.limitForEach = limitForEach;
  }

  /** Returns the memory for one query or look-back. */
  public static DfaMemory forSearch() {
    return new DfaMemory(BYTES_FOR_QUERY, BYTES_FOR_QUERY);
  }

  /** Returns the memory for all rules of a subtask. */
  public static DfaMemory forRules(long limit) {
    return new DfaMemory(limit, BYTES_FOR_RULE);
  }

  public long usedBytes() {
    return used;
  }

  /** Returns the size at which a DFA must forget its states and begin again. */
  long limitForEach() {
    return limitForEach;
  }

  boolean tryTake(long bytes) {
    if (used + bytes > limit) {
      return false;
    }
    used += bytes;
    return true;
  }

  void giveBack(long bytes) {
    used -= bytes;
  }
}
