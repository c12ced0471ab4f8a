package dev.lookback.match.rule;

import dev.lookback.event.Framing;
import dev.lookback.event.Match;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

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
  private long ramBytesUsed;

  RecordMatcherPool(Function<Set<Match>, RecordMatcher> compiler) {
    this.compiler = compiler;
  }

  /** Returns an empty pool for streams with this framing. */
  public static RecordMatcherPool of(Framing framing) {
    return new RecordMatcherPool(matches -> new RecordMatcher(matches, framing));
  }

  /** Returns the heap that the matchers in use take. */
  public long ramBytesUsed() {
    return ramBytesUsed;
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
      ramBytesUsed -= matcher.ramBytesUsed();
    }
  }
}
