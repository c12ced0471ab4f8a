package dev.lookback.match.query;

import dev.lookback.event.Answer;
import dev.lookback.event.Hit;
import dev.lookback.event.Query;
import dev.lookback.index.search.Occurrences;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.RejectedException;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.message.HitExcerpts;
import dev.lookback.match.message.MessageSize;
import dev.lookback.match.message.MessageSplitter;
import dev.lookback.match.pattern.CompiledMatch;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A checked and compiled query, which can be answered for any window. The memory that an answer
 * needs does not grow with its number of hits.
 */
public final class CompiledQuery {
  /**
   * The most occurrences that are kept while counting. If the answer must list more, a second pass
   * finds them again.
   */
  private static final int MAX_KEPT = 4096;

  private record Found(Occurrence occurrence, RecordSpan record) {}

  private final Query query;
  private final CompiledMatch match;
  private final long work;

  /**
   * Checks and compiles a query.
   *
   * @throws RejectedException if it is not valid
   */
  public CompiledQuery(Query query, CommandLimits limits) {
    limits.check(query);
    this.query = query;
    this.match = new CompiledMatch(query.match());
    this.work = limits.queryWork();
  }

  /**
   * Sends the answer, in as many parts as it needs.
   *
   * @throws RejectedException if it exceeds the work budget; no part has then been sent
   */
  public <K> void answer(
      K key, String id, Window window, @Nullable Long upTo, Consumer<? super Answer<K>> out) {
    WorkBudget budget = new WorkBudget(work);
    WindowSearch search = new WindowSearch(match, window, budget);
    Deque<Found> newest = new ArrayDeque<>();
    boolean unfiltered =
        !match.hasFilters() && query.since() == Long.MIN_VALUE && query.until() == Long.MAX_VALUE;
    long count = unfiltered ? countInIndex(search, newest) : countByVisiting(search, newest);
    long listed = Math.min(count, query.limit());
    budget.spend(listed, (1 + 2L * query.context()) * WorkBudget.LISTED_RECORD);
    if (unfiltered && listed > newest.size()) {
      budget.spend(count, WorkBudget.OCCURRENCE);
    }
    budget.waive();

    Long startTimestamp = window.startTimestamp();
    Long endTimestamp = window.endTimestamp();
    MessageSplitter<Hit> splitter =
        new MessageSplitter<>(
            (hits, more) ->
                out.accept(
                    new Answer<>(
                        key,
                        id,
                        window.start(),
                        window.end(),
                        startTimestamp,
                        count,
                        listed < count,
                        more,
                        hits,
                        endTimestamp,
                        upTo)));
    if (listed <= newest.size()) {
      newest.forEach(found -> list(found.occurrence(), found.record(), window, splitter));
    } else {
      long[] toSkip = {count - listed};
      search.forEach(
          this::isInTime,
          (occurrence, record) -> {
            if (toSkip[0]-- <= 0) {
              list(occurrence, record, window, splitter);
            }
          });
    }
    splitter.finish();
  }

  /**
   * Counts the occurrences of a query without filters or time bounds, which the index can do alone.
   * Puts those to be listed into {@code newest}, unless there are more than {@link #MAX_KEPT}.
   */
  private long countInIndex(WindowSearch search, Deque<Found> newest) {
    Occurrences occurrences = search.triggers();
    long count = occurrences.count();
    long listed = Math.min(count, query.limit());
    if (listed > 0 && listed <= MAX_KEPT) {
      occurrences.newestFirst(
          (offset, length) -> {
            RecordSpan record = search.recordAt(offset + length - 1);
            newest.addFirst(new Found(new Occurrence(offset, length), record));
            return newest.size() < listed;
          });
    }
    return count;
  }

  /** Counts the occurrences one by one, and leaves the last of them in {@code newest}. */
  private long countByVisiting(WindowSearch search, Deque<Found> newest) {
    long kept = Math.min(query.limit(), MAX_KEPT);
    long[] count = {0};
    search.forEach(
        this::isInTime,
        (occurrence, record) -> {
          count[0]++;
          newest.addLast(new Found(occurrence, record));
          if (newest.size() > kept) {
            newest.removeFirst();
          }
        });
    return count[0];
  }

  private boolean isInTime(RecordSpan record) {
    return record.timestamp() >= query.since()
        && (record.timestamp() < query.until() || query.until() == Long.MAX_VALUE);
  }

  private void list(
      Occurrence occurrence, RecordSpan record, Window window, MessageSplitter<Hit> splitter) {
    Hit hit = HitExcerpts.of(occurrence, record, window, query.context());
    splitter.add(hit, MessageSize.of(hit));
  }
}
