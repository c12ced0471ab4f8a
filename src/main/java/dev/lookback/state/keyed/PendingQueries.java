package dev.lookback.state.keyed;

import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.KeyEvent;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One key's queries that await their answers: delayed ones, and those for the end of input. */
public final class PendingQueries {
  private final KeyedStates states;
  private @Nullable DelayedQuery oldest;

  /** The total length of the patterns of all delayed queries except the oldest. */
  private long laterPatternBytes;

  PendingQueries(KeyedStates states, boolean existed) {
    this.states = states;
    if (existed) {
      StateAccess.get(states.delayed::get).forEach(this::count);
    }
  }

  /** Returns the delayed query that has waited longest, if any. */
  public @Nullable DelayedQuery oldest() {
    return oldest;
  }

  /** Returns the bytes of text and patterns that have come since the oldest delayed query. */
  long bytesWaited(long streamLength) {
    return oldest == null ? 0 : streamLength - oldest.windowEnd() + laterPatternBytes;
  }

  /** Stores a delayed query. */
  public void delay(DelayedQuery query) {
    StateAccess.run(() -> states.delayed.add(query));
    count(query);
  }

  /** Removes and returns the delayed queries, oldest first. */
  public List<DelayedQuery> takeDelayed() {
    List<DelayedQuery> taken = new ArrayList<>();
    StateAccess.get(states.delayed::get).forEach(taken::add);
    states.delayed.clear();
    oldest = null;
    laterPatternBytes = 0;
    return taken;
  }

  /** Stores a query for the end of input. */
  public void keepForEnd(KeyEvent.StoredCommand command) {
    StateAccess.run(() -> states.atEnd.add(command));
  }

  /** Returns whether any query waits for the end of input. */
  public boolean awaitsEnd() {
    return StateAccess.get(states.atEnd::get).iterator().hasNext();
  }

  /** Removes and returns the queries for the end of input, oldest first. */
  public List<KeyEvent.StoredCommand> takeForEnd() {
    List<KeyEvent.StoredCommand> taken = new ArrayList<>();
    StateAccess.get(states.atEnd::get).forEach(taken::add);
    states.atEnd.clear();
    return taken;
  }

  private void count(DelayedQuery query) {
    if (oldest == null) {
      oldest = query;
    } else {
      laterPatternBytes += CompiledMatch.patternBytes(query.query().match());
    }
  }
}
