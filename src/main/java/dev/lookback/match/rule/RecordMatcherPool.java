package dev.lookback.match.rule;

import dev.lookback.event.Framing;
import dev.lookback.event.Match;
import dev.lookback.match.regex.DfaMemory;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets the keys of a subtask share one {@link RecordMatcher} when their rules have the same
 * matches. A matcher is dropped when its last user releases it.
 */
public final class RecordMatcherPool {
  private static final class Entry {
    final RecordMatcher matcher;
    int users;

    Entry(RecordMatcher matcher) {
      this.matcher = matcher;
    }
  }

  private final Function<Set<Match>, RecordMatcher> compiler;
  private final Map<Set<Match>, Entry> entries = new HashMap<>();
  private final DfaMemory dfaMemory;
  private long ramBytesUsed;

  RecordMatcherPool(Function<Set<Match>, RecordMatcher> compiler, DfaMemory dfaMemory) {
    this.dfaMemory = dfaMemory;
    this.compiler = compiler;
  }

  /** Returns an empty pool for streams with this framing, whose DFAs may take {@code dfaBytes}. */
  public static RecordMatcherPool of(Framing framing, long dfaBytes, @Nullable Integer workLimit) {
    DfaMemory memory = DfaMemory.forRules(dfaBytes);
    int allowedWork = RuleCosts.allowedWork(workLimit);
    return new RecordMatcherPool(
        matches -> new RecordMatcher(matches, framing, memory, allowedWork), memory);
  }

  /** Returns the heap that the matchers in use take. */
  public long ramBytesUsed() {
    return ramBytesUsed + dfaMemory.usedBytes();
  }

  /**
   * Returns a matcher, which the caller must release exactly once. The set of matches must not be
   * changed afterwards.
   */
  RecordMatcher acquire(Set<Match> matches) {
    Entry entry = entries.get(matches);
    if (entry == null) {
      entry = new Entry(compiler.apply(matches));
      entries.put(matches, entry);
      ramBytesUsed += entry.matcher.ramBytesUsed();
    }
    entry.users++;
    return entry.matcher;
  }

  void release(RecordMatcher matcher) {
    if (--Objects.requireNonNull(entries.get(matcher.matches())).users == 0) {
      entries.remove(matcher.matches());
      matcher.release();
      ramBytesUsed -= matcher.ramBytesUsed();
    }
  }
}
