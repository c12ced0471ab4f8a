package dev.lookback.match.rule;

import dev.lookback.event.Framing;
import dev.lookback.event.Match;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Gives the keys of a subtask that watch for the same things one automaton between them. */
public final class RecordMatcherPool {
  private static final class Entry {
    final RecordMatcher matcher;
    int users;

    Entry(RecordMatcher matcher) {
      this.matcher = matcher;
    }
  }

  private final Framing framing;
  private final Map<Set<Match>, Entry> entries = new HashMap<>();
  private long ramBytesUsed;
  private long matchesCompiled;

  /** Starts empty. */
  public RecordMatcherPool(Framing framing) {
    this.framing = framing;
  }

  /** Returns the heap that the automata in use take. */
  public long ramBytesUsed() {
    return ramBytesUsed;
  }

  /** Returns the sum of the sizes of all the sets ever built, which is what building has cost. */
  public long matchesCompiled() {
    return matchesCompiled;
  }

  /** Returns a set that must be released once. The argument must not be changed afterwards. */
  RecordMatcher acquire(Set<Match> matches) {
    Entry entry = entries.get(matches);
    if (entry == null) {
      entry = new Entry(new RecordMatcher(matches, framing));
      entries.put(matches, entry);
      ramBytesUsed += entry.matcher.ramBytesUsed();
      matchesCompiled += matches.size();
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
