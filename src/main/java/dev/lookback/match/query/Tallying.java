package dev.lookback.match.query;

import static java.util.Objects.requireNonNull;

import dev.lookback.event.Breakdown;
import dev.lookback.event.Query;
import dev.lookback.index.cost.Slice;
import dev.lookback.match.EpochMillis;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.RejectedException;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.count.GroupKey;
import dev.lookback.match.count.GroupedRecord;
import dev.lookback.match.count.RulePreview;
import dev.lookback.match.message.GroupExcerpts;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The first pass of a query with a {@link Breakdown}. It visits every occurrence, oldest first. */
final class Tallying implements FirstPass {
  private static final int LISTED_GROUPS = 100;
  private static final int MAX_BUCKETS = 10_000;

  /**
   * A group's values are not kept. Those of the few that are listed are read again from this
   * record.
   */
  private static final class Tally {
    final RecordSpan record;
    long count;

    Tally(RecordSpan record) {
      this.record = record;
    }
  }

  private final CompiledQuery compiled;
  private final Query query;
  private final RecordCheck check;
  private final Iterator<Stretch> stretches;
  private final NewestOccurrences last;
  private final Deque<Found> newest = new ArrayDeque<>();

  /** In the order of their first occurrences. */
  private final Map<GroupKey, Tally> groups = new LinkedHashMap<>();

  private final Map<Long, Long> buckets = new TreeMap<>();
  private final @Nullable RulePreview preview;
  private final MatchingRecords previewed;
  private @Nullable WindowSearch search;
  private @Nullable Slice slice;
  private @Nullable GroupedRecord latest;
  private Breakdown breakdown = Breakdown.NONE;
  private long count;

  Tallying(CompiledQuery compiled, RecordCheck check, List<Stretch> stretches, int kept) {
    this.compiled = compiled;
    this.query = compiled.query;
    this.check = check;
    this.stretches = stretches.iterator();
    last = new NewestOccurrences(kept);
    RulePreview rule = query.preview() == null ? null : new RulePreview(query.preview());
    preview = rule;
    previewed =
        new MatchingRecords(
            check,
            (record, current) ->
                requireNonNull(rule)
                    .count(
                        record,
                        () -> groupOf(record, current),
                        units -> check.charge(units, current)));
  }

  @Override
  public boolean advance(Slice current) {
    slice = current;
    while (search != null || stretches.hasNext()) {
      if (search == null) {
        search = new WindowSearch(check, stretches.next(), compiled.range, this::add);
      }
      search = search.advance(current) ? null : search;
      if (current.isOver()) {
        return false;
      }
    }
    if (!previewed.finish(current)) {
      return false;
    }
    last.newestFirst(newest::addFirst);
    breakdown = GroupExcerpts.fit(sumUp(current));
    return true;
  }

  @Override
  public long count() {
    return count;
  }

  @Override
  public Deque<Found> newest() {
    return newest;
  }

  @Override
  public Breakdown breakdown() {
    return breakdown;
  }

  private void add(long offset, int length, RecordSpan record) {
    Slice current = requireNonNull(slice);
    count++;
    last.add(offset, length, record.number());
    if (!query.groupBy().isEmpty()) {
      groups.computeIfAbsent(groupOf(record, current).key(), key -> new Tally(record)).count++;
      if (groups.size() > compiled.maxGroups) {
        throw new RejectedException(
            "groupBy: more groups than lookback.limits.groups allows (" + compiled.maxGroups + ")");
      }
    }
    Duration width = query.histogram();
    if (width != null) {
      buckets.merge(bucketOf(record.timestamp(), EpochMillis.after(0, width)), 1L, Long::sum);
      current.spend(WorkBudget.RECORD);
      if (buckets.size() > MAX_BUCKETS) {
        throw new RejectedException(
            "histogram: more than "
                + MAX_BUCKETS
                + " buckets have a hit; use wider ones, or since and until");
      }
    }
    if (preview != null) {
      previewed.add(record, current);
    }
  }

  /** The lowest bucket may start before the least long, and is then said to start there. */
  private static long bucketOf(long time, long width) {
    long start = time - Math.floorMod(time, width);
    return start <= time ? start : Long.MIN_VALUE;
  }

  private GroupedRecord groupOf(RecordSpan record, Slice current) {
    if (latest == null || latest.span().number() != record.number()) {
      latest =
          check.groupOf(
              record,
              query.groupBy(),
              query.preview() == null ? null : query.preview().distinct(),
              current);
    }
    return latest;
  }

  private Breakdown sumUp(Slice current) {
    boolean isGrouped = !query.groupBy().isEmpty();
    List<Breakdown.GroupCount> largest =
        groups.values().stream()
            .sorted(Comparator.comparingLong(tally -> -tally.count))
            .limit(LISTED_GROUPS)
            .map(
                tally ->
                    new Breakdown.GroupCount(groupOf(tally.record, current).group(), tally.count))
            .toList();
    return new Breakdown(
        isGrouped ? Long.valueOf(groups.size()) : null,
        isGrouped ? largest : null,
        query.histogram() == null
            ? null
            : buckets.entrySet().stream()
                .map(each -> new Breakdown.Bucket(each.getKey(), each.getValue()))
                .toList(),
        preview == null ? null : preview.alertCount(),
        preview == null ? null : preview.newestAlerts());
  }
}
