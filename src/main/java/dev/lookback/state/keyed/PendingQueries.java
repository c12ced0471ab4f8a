package dev.lookback.state.keyed;

import dev.lookback.index.search.Report;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.state.codec.StateAccess;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.KeyEvent;
import dev.lookback.state.value.Waiting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One key's queries that await their answers: delayed ones, and those for the end of input. */
public final class PendingQueries {
  private final KeyedStates states;
  private @Nullable DelayedQuery oldest;

  /** The total length of the patterns of all delayed queries except the oldest. */
  private long laterPatternBytes;

  /** The paper's queries that were started for delayed ones, by their place in the list. */
  private Map<Integer, Report> reports = Map.of();

  private int delayedCount;

  PendingQueries(KeyedStates states, boolean existed) {
    this.states = states;
    if (existed) {
      StateAccess.get(states.delayed::get).forEach(query -> remember(query, null));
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

  /** Stores a delayed query, with the paper's query for it if that was started. */
  public void delay(DelayedQuery query, @Nullable Report report) {
    StateAccess.run(() -> states.delayed.add(query));
    remember(query, report);
  }

  /** Returns whether the paper's batch has answered the oldest delayed query. */
  public boolean hasReady() {
    return isReady(reports.get(0));
  }

  /**
   * Makes delayed queries due, oldest first: all of them, or just the leading ones that the paper's
   * batch has answered.
   */
  public void makeDue(boolean all, WorkQueue work, @Nullable Long stamp) {
    List<DelayedQuery> queries = new ArrayList<>();
    StateAccess.get(states.delayed::get).forEach(queries::add);
    Map<Integer, Report> started = reports;
    states.delayed.clear();
    oldest = null;
    laterPatternBytes = 0;
    delayedCount = 0;
    reports = Map.of();
    for (int i = 0; i < queries.size(); i++) {
      if (oldest == null && (all || isReady(started.get(i)))) {
        work.addDue(new Waiting.DueQuery(queries.get(i), 0, 0, stamp)).report = started.get(i);
      } else {
        delay(queries.get(i), started.get(i));
      }
    }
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

  private static boolean isReady(@Nullable Report report) {
    return report != null && report.isReady();
  }

  private void remember(DelayedQuery query, @Nullable Report report) {
    if (report != null) {
      reports = reports.isEmpty() ? new HashMap<>() : reports;
      reports.put(delayedCount, report);
    }
    delayedCount++;
    if (oldest == null) {
      oldest = query;
    } else {
      laterPatternBytes += CompiledMatch.patternBytes(query.query().match());
    }
  }
}
