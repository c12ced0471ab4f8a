package dev.lookback.match.query;

import dev.lookback.event.Framing;
import dev.lookback.event.Query;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.search.Report;
import dev.lookback.match.Window;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.regex.DfaMemory;
import org.jspecify.annotations.Nullable;

/** A checked and compiled query, which can be answered for any window. */
public final class CompiledQuery {
  final Query query;
  final CompiledMatch match;
  final TimeRange range;
  final long work;
  final int maxGroups;

  /**
   * Checks and compiles a query.
   *
   * @throws RejectedException if it is not valid
   */
  public CompiledQuery(Query query, Framing framing, CommandLimits limits) {
    limits.check(query);
    this.query = query;
    this.match =
        query.preview() != null
            ? CompiledMatch.forSearch(query.preview(), framing)
            : new CompiledMatch(query.match(), framing, DfaMemory.forSearch());
    this.maxGroups = limits.groups();
    this.range = new TimeRange(query.since(), query.until());
    this.work = limits.queryWork();
  }

  /**
   * Starts the paper's query on the key's current window. Returns null if the query is more than
   * one exact literal, or the window's index is not the paper's.
   */
  public @Nullable Report report(Window window) {
    boolean isPlain =
        !visitsAll() && range.equals(TimeRange.ALL) && match.needle() instanceof ExactNeedle;
    return isPlain ? window.report(query.match().patterns().get(0).bytes()) : null;
  }

  boolean hasBreakdown() {
    return !query.groupBy().isEmpty() || query.histogram() != null || query.preview() != null;
  }

  /**
   * Returns whether every occurrence must be looked at, so that the index cannot count by itself.
   */
  boolean visitsAll() {
    return match.hasFilters() || hasBreakdown();
  }
}
