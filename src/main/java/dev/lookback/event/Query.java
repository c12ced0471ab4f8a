package dev.lookback.event;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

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
 * @param groupBy the fields by whose values the answer's {@link Breakdown} counts the occurrences
 * @param histogram the width of the buckets in which it counts them by time; null for no histogram
 * @param preview a rule whose alerts over the window it lists; see {@link #preview(Rule)}
 */
public record Query(
    Match match,
    long limit,
    long since,
    long until,
    int context,
    boolean atEnd,
    List<String> groupBy,
    @Nullable Duration histogram,
    @Nullable Rule preview)
    implements Request {

  /** The limit that lists every hit. */
  public static final long ALL = Long.MAX_VALUE;

  /** The limit of a query that does not set one. */
  public static final long DEFAULT_LIMIT = 100;

  /** The most records that a query may ask for on each side of a hit. */
  public static final int MAX_CONTEXT = 100;

  /** Refuses a null match, and copies the names. */
  public Query {
    Objects.requireNonNull(match, "match");
    groupBy = List.copyOf(groupBy);
  }

  /** Creates a query without a {@link Breakdown}. */
  public Query(Match match, long limit, long since, long until, int context, boolean atEnd) {
    this(match, limit, since, until, context, atEnd, List.of(), null, null);
  }

  /**
   * Returns a query with a rule's match and groups, whose answer also says which alerts the rule
   * would have raised over the window. It changes nothing.
   */
  public static Query preview(Rule rule) {
    return new Query(
        rule.match(),
        DEFAULT_LIMIT,
        Long.MIN_VALUE,
        Long.MAX_VALUE,
        0,
        false,
        rule.groupBy(),
        null,
        rule);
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
    return new Query(match, limit, since, until, context, atEnd, groupBy, histogram, preview);
  }

  /** Returns a copy that searches only records with this timestamp or a later one. */
  public Query withSince(long since) {
    return new Query(match, limit, since, until, context, atEnd, groupBy, histogram, preview);
  }

  /** Returns a copy that searches only records with a timestamp before this one. */
  public Query withUntil(long until) {
    return new Query(match, limit, since, until, context, atEnd, groupBy, histogram, preview);
  }

  /** Returns a copy that shows this many records before and after each hit. */
  public Query withContext(int context) {
    return new Query(match, limit, since, until, context, atEnd, groupBy, histogram, preview);
  }

  /** Returns a copy that is answered only when bounded input has ended. */
  public Query askedAtEnd() {
    return new Query(match, limit, since, until, context, true, groupBy, histogram, preview);
  }

  /** Returns a copy that also counts the occurrences by the values of these fields. */
  public Query withGroupBy(String... fields) {
    return new Query(
        match, limit, since, until, context, atEnd, List.of(fields), histogram, preview);
  }

  /** Returns a copy that also counts the occurrences in buckets of time of this width. */
  public Query withHistogram(Duration width) {
    return new Query(match, limit, since, until, context, atEnd, groupBy, width, preview);
  }
}
