package dev.lookback.match.query;

import dev.lookback.event.Answer;
import dev.lookback.event.Breakdown;
import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.index.cost.Slice;
import dev.lookback.index.search.Report;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.message.HitExcerpts;
import dev.lookback.match.message.MessageSize;
import dev.lookback.match.message.MessageSplitter;
import dev.lookback.match.pattern.CompiledMatch;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Answers one query over one window, a slice at a time: it cuts the window by time, counts, and
 * lists. The window's text must stay as it is until the run has ended. The memory that a run needs
 * does not grow with its number of hits.
 */
public final class QueryRun {
  /**
   * The most occurrences that are kept while counting. If the answer must list more, a second pass
   * finds them again.
   */
  private static final int MAX_KEPT = 4096;

  private final CompiledQuery query;

  private final Window window;

  private final @Nullable Report report;
  private final WorkBudget budget;
  private final RecordCheck check;
  private final @Nullable TimeCut cut;
  private final MessageSplitter<Hit> splitter =
      new MessageSplitter<>((hits, more) -> this.out.accept(hits, more));

  private List<Stretch> stretches;
  private @Nullable FirstPass counting;
  private boolean isCounted;
  private long count;
  private long listed;
  private Breakdown breakdown = Breakdown.NONE;

  // The second pass, if there is one.
  private int nextStretch;
  private @Nullable WindowSearch search;
  private long toSkip;

  // Set for the length of a call to advance.
  private @Nullable Slice slice;
  private MessageSplitter.Sink<Hit> out = (hits, more) -> {};

  /**
   * Prepares the run.
   *
   * @param report what {@link CompiledQuery#report} returned for this window, if it was asked
   * @throws RejectedException if the query exceeds the work budget
   */
  public QueryRun(CompiledQuery query, Window window, @Nullable Report report) {
    this.query = query;

    this.window = window;

    this.report = report;
    CompiledMatch match = query.match;
    budget = new WorkBudget(query.work);
    check = new RecordCheck(match, window, budget, query.visitsAll());
    stretches = List.of(Stretch.of(window));
    // With raw framing a regex may match an empty record, which no chunk's bytes stand for.
    boolean canCut =
        !query.range.equals(TimeRange.ALL)
            && (match.hasTriggers() || window.framing() == Framing.LINES);
    int reach = match.hasPatterns() ? match.needle().maxLength() - 1 : 0;
    cut = canCut ? new TimeCut(window, query.range, reach, !query.visitsAll()) : null;
  }

  /**
   * Goes on counting, and returns whether the count is complete. It sends nothing.
   *
   * @throws RejectedException if the query exceeds a limit
   */
  public boolean prepareCount(Slice current) {
    if (counting == null) {
      if (cut != null && !cut.advance(current)) {
        return false;
      }
      stretches = cut == null ? stretches : cut.stretches();
      int kept = (int) Math.min(query.query.limit(), MAX_KEPT);
      counting =
          query.hasBreakdown()
              ? new Tallying(query, check, stretches, kept)
              : new Counting(check, query.range, stretches, kept, report);
    }
    if (!isCounted && counting.advance(current)) {
      chargeForListing(counting.count());
      breakdown = counting.breakdown();
      splitter.reserve(MessageSize.of(breakdown));
    }
    return isCounted;
  }

  /** Returns the number of occurrences, once {@link #prepareCount} is done. */
  public long count() {
    return count;
  }

  /**
   * Goes on with the query, and returns whether the last part of its answer has been sent.
   *
   * @throws RejectedException if it exceeds a limit; no part has then been sent
   */
  public <K> boolean advance(
      Slice slice, K key, String id, @Nullable Long upTo, Consumer<? super Answer<K>> answers) {
    this.slice = slice;
    out =
        (hits, more) -> {
          answers.accept(
              new Answer<>(
                  key,
                  id,
                  window.start(),
                  window.end(),
                  window.startTimestamp(),
                  count,
                  listed < count,
                  more,
                  hits,
                  window.endTimestamp(),
                  upTo,
                  breakdown));
          breakdown = breakdown.withoutLists();
        };
    if (!prepareCount(slice)) {
      return false;
    }
    if (!(listed <= MAX_KEPT
        ? listKept(Objects.requireNonNull(counting).newest(), slice)
        : listBySearching(slice))) {
      return false;
    }
    splitter.finish();
    return true;
  }

  private void chargeForListing(long counted) {
    isCounted = true;
    count = counted;
    listed = Math.min(count, query.query.limit());
    toSkip = count - listed;
    budget.spend(listed, workPerHit());
    if (!query.visitsAll() && listed > MAX_KEPT) {
      budget.spend(count, WorkBudget.OCCURRENCE);
    }
    budget.waive();
  }

  private boolean listKept(Deque<FirstPass.Found> kept, Slice slice) {
    while (!kept.isEmpty()) {
      FirstPass.Found found = kept.removeFirst();

      list(
          found.offset(),
          found.length(),
          found.record() > 0
              ? window.record(found.record())
              : window.recordAt(found.offset() + found.length() - 1));
      if (slice.isOver()) {
        break;
      }
    }
    return kept.isEmpty();
  }

  private boolean listBySearching(Slice slice) {
    while (nextStretch < stretches.size()) {
      if (search == null) {
        search =
            new WindowSearch(
                check,
                stretches.get(nextStretch),
                query.range,
                (offset, length, record) -> {
                  if (toSkip-- <= 0) {
                    list(offset, length, record);
                  }
                });
      }
      if (search.advance(slice)) {
        search = null;
        nextStretch++;
      }
      if (slice.isOver()) {
        break;
      }
    }
    return nextStretch == stretches.size();
  }

  private void list(long offset, int length, RecordSpan record) {
    Slice current = Objects.requireNonNull(slice);
    Occurrence occurrence =
        length == WindowSearch.UNLOCATED
            ? check.oldestIn(record, current)
            : new Occurrence(offset, length);
    Hit hit = HitExcerpts.of(occurrence, record, window, query.query.context());
    current.spend(workPerHit());
    splitter.add(hit, MessageSize.of(hit));
  }

  private long workPerHit() {
    return (1 + 2L * query.query.context()) * WorkBudget.LISTED_RECORD;
  }
}
