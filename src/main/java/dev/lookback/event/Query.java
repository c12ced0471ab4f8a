package dev.lookback.event;

import java.util.Objects;

/**
 * A search of one key's window: {@code Query.of("timeout").withLimit(10)}.
 *
 * @param match what to look for
 * @param limit how many of the newest hits to list; 0 only counts, {@link #ALL} lists every one
 * @param since only records with this timestamp or a later one
 * @param until only records with an earlier timestamp; {@code Long.MAX_VALUE} sets no bound
 * @param context how many records to show before and after each hit, at most {@link #MAX_CONTEXT}
 * @param atEnd whether to wait until bounded input has ended
 */
public record Query(Match match, long limit, long since, long until, int context, boolean atEnd)
    implements Request {

  /** The limit that lists every hit. */
  public static final long ALL = Long.MAX_VALUE;

  /** The limit of a query that names none. */
  public static final long DEFAULT_LIMIT = 100;

  /** The greatest context. */
  public static final int MAX_CONTEXT = 100;

  /** Refuses a null match. */
  public Query {
    Objects.requireNonNull(match, "match");
  }

  /** Returns a query for one literal. */
  public static Query of(String pattern) {
    return of(Match.pattern(pattern));
  }

  /** Returns a query of the whole window with the default limit. */
  public static Query of(Match match) {
    return new Query(match, DEFAULT_LIMIT, Long.MIN_VALUE, Long.MAX_VALUE, 0, false);
  }

  /** Returns this query with another limit. */
  public Query withLimit(long limit) {
    return new Query(match, limit, since, until, context, atEnd);
  }

  /** Returns this query for records from that time on. */
  public Query withSince(long since) {
    return new Query(match, limit, since, until, context, atEnd);
  }

  /** Returns this query for records before that time. */
  public Query withUntil(long until) {
    return new Query(match, limit, since, until, context, atEnd);
  }

  /** Returns this query with so many records around each hit. */
  public Query withContext(int context) {
    return new Query(match, limit, since, until, context, atEnd);
  }

  /** Returns this query, to be answered when the text has ended. */
  public Query askedAtEnd() {
    return new Query(match, limit, since, until, context, true);
  }
}
