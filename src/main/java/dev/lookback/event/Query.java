package dev.lookback.event;

import java.util.Objects;

/**
 * A search of one key's window: {@code Query.of("timeout").withLimit(10)}.
 *
 * @param match what to look for
 * @param limit how many of the newest hits to list; 0 only counts, {@link #ALL} lists every one
 * @param since the earliest timestamp of a record whose occurrences count, inclusive
 * @param until only occurrences in records with an earlier timestamp count; {@code Long.MAX_VALUE}
 *     sets no bound
 * @param context how many records to show before and after each hit, at most {@link #MAX_CONTEXT}
 * @param atEnd whether to answer only once bounded input has ended
 */
public record Query(Match match, long limit, long since, long until, int context, boolean atEnd)
    implements Request {

  /** The limit that lists every hit. */
  public static final long ALL = Long.MAX_VALUE;

  /** The limit of a query that does not set one. */
  public static final long DEFAULT_LIMIT = 100;

  /** The most records that a query may ask for on each side of a hit. */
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

  /** Returns a copy that lists at most this many hits, the newest ones. */
  public Query withLimit(long limit) {
    return new Query(match, limit, since, until, context, atEnd);
  }

  /** Returns a copy that searches only records with this timestamp or a later one. */
  public Query withSince(long since) {
    return new Query(match, limit, since, until, context, atEnd);
  }

  /** Returns a copy that searches only records with a timestamp before this one. */
  public Query withUntil(long until) {
    return new Query(match, limit, since, until, context, atEnd);
  }

  /** Returns a copy that shows this many records before and after each hit. */
  public Query withContext(int context) {
    return new Query(match, limit, since, until, context, atEnd);
  }

  /** Returns a copy that is answered only when bounded input has ended. */
  public Query askedAtEnd() {
    return new Query(match, limit, since, until, context, true);
  }
}
