package dev.lookback.match.rule;

import dev.lookback.event.Framing;
import dev.lookback.event.Match;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Gives the keys of a subtask that watch for the same things one automaton between them. */
public final class MatchSetPool {
  private static final class Entry {
    final MatchSet set;
    int users;

    Entry(MatchSet set) {
      this.set = set;
    }
  }

  private final Framing framing;
  private final Map<Set<Match>, Entry> entries = new HashMap<>();
  private long ramBytesUsed;
  private long matchesCompiled;

  /** Starts empty. */
  public MatchSetPool(Framing framing) {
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
  MatchSet acquire(Set<Match> matches) {
    Entry entry = entries.get(matches);
    if (entry == null) {
      entry = new Entry(new MatchSet(matches, framing));
      entries.put(matches, entry);
      ramBytesUsed += entry.set.ramBytesUsed();
      matchesCompiled += matches.size();
    }
    entry.users++;
    return entry.set;
  }

  void release(MatchSet set) {
    if (--Objects.requireNonNull(entries.get(set.matches())).users == 0) {
      entries.remove(set.matches());
      ramBytesUsed -= set.ramBytesUsed();
    }
  }
}
