package dev.lookback.state.keyed;

import dev.lookback.index.search.Report;
import dev.lookback.match.query.CompiledQuery;
import dev.lookback.match.query.QueryRun;
import dev.lookback.state.value.DelayedQuery;
import dev.lookback.state.value.Waiting;
import org.jspecify.annotations.Nullable;

/** A query that is to be answered now, and how far that has come. */
public final class DueQuery {
  public final DelayedQuery query;
  public final @Nullable Long stamp;

  /** Its number if it is a command for all keys, and otherwise 0. */
  public final long allKeysNumber;

  /** The compiled query, if the one that checked it is still at hand. */
  public @Nullable CompiledQuery compiled;

  /** The paper's query, if it was started when this one took effect. */
  public @Nullable Report report;

  /** Null until work on the answer begins, and again after a restore. */
  public @Nullable QueryRun run;

  public long beganAtNanos;
  private long partsSent;
  private long partsMade;

  DueQuery(Waiting.DueQuery stored) {
    query = stored.query();
    stamp = stored.stamp();
    allKeysNumber = stored.allKeysNumber();
    partsSent = stored.partsSent();
  }

  /** Counts a part of the answer, and returns false if it was already sent before a restore. */
  public boolean isNewPart() {
    boolean isNew = ++partsMade > partsSent;
    partsSent = Math.max(partsSent, partsMade);
    return isNew;
  }

  Waiting.DueQuery stored() {
    return new Waiting.DueQuery(query, partsSent, allKeysNumber, stamp);
  }
}
