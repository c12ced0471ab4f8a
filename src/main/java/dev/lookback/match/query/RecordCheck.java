package dev.lookback.match.query;

import dev.lookback.event.Hit;
import dev.lookback.index.cost.Slice;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.OccurrenceBuffer;
import dev.lookback.index.text.TextSource;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.count.GroupedRecord;
import dev.lookback.match.field.RecordFields;
import dev.lookback.match.message.HitExcerpts;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.pattern.LiteralSet;
import dev.lookback.match.pattern.RecordView;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides about the records that a search has found, and charges for them.
 *
 * <p>A record is a <em>candidate</em> if it has a trigger and every other required literal. Which
 * of those a search leads with depends on the index, so only candidates are charged to the budget.
 */
public final class RecordCheck {
  /** What a check has found. */
  enum Verdict {
    NO_CANDIDATE,
    FAILS,
    PASSES
  }

  final CompiledMatch match;
  final Window window;

  /** The sets of literals, besides the triggers, of each of which a candidate holds one. */
  final List<LiteralSet> required;

  private final WorkBudget budget;
  private final RecordText text;
  private final long chargePerByte;
  private final long chargePerOccurrence;
  private final long literalWorkPerByte;
  private boolean hasTrigger;

  /** The record whose fields were read last, and its number. */
  private @Nullable RecordView view;

  private long viewed;

  /**
   * Prepares the checks, and charges for the search of the triggers.
   *
   * @param chargesOccurrences false for a query that visits only some occurrences, because the
   *     index counts the others
   * @throws RejectedException if that exceeds the budget
   */
  public RecordCheck(
      CompiledMatch match, Window window, WorkBudget budget, boolean chargesOccurrences) {
    this.chargePerOccurrence = chargesOccurrences ? WorkBudget.OCCURRENCE : 0;
    this.match = match;
    this.window = window;
    this.budget = budget;
    required = match.requiredBesidesTriggers();
    text = new RecordText(window);
    chargePerByte = match.workPerByte();
    literalWorkPerByte = match.literalWorkPerByte();
    if (match.hasTriggers()) {
      budget.spend(window.end() - window.start(), match.searchWorkPerByte());
    }
  }

  /** Returns the oldest occurrence in a record that matches. */
  public Occurrence oldestIn(RecordSpan record, Slice slice) {
    if (match.hasPatterns()) {
      @Nullable Occurrence[] oldest = {null};
      scanPatterns(
          record,
          Long.MIN_VALUE,
          record.end(),
          window,
          slice,
          (index, length) -> oldest[0] = Occurrence.older(oldest[0], index, length));
      return Objects.requireNonNull(oldest[0]).movedBy(text.origin);
    }
    long before = match.regexUnitsSpent();
    Occurrence first = viewOf(record).locate().movedBy(Math.max(window.start(), record.start()));
    slice.spend(match.regexUnitsSpent() - before);
    return first;
  }

  /** Returns the hit by which an alert shows a record that matches. */
  public Hit hitOf(long recordNumber, Slice slice) {
    RecordSpan record = window.record(recordNumber);
    slice.spend(WorkBudget.LISTED_RECORD);
    return HitExcerpts.of(oldestIn(record, slice), record, window, 0);
  }

  /**
   * Reads the group of a record that matches, and charges for that.
   *
   * @throws RejectedException if that exceeds the budget
   */
  public GroupedRecord groupOf(
      RecordSpan record, List<String> groupBy, @Nullable String distinct, Slice slice) {
    long length = record.end() - Math.max(window.start(), record.start());
    budget.spend(length, match.fieldsWorkPerByte() + groupBy.size());
    budget.spend(1, WorkBudget.GROUP);
    long before = match.regexUnitsSpent();
    GroupedRecord grouped = GroupedRecord.of(record, viewOf(record), groupBy, distinct);
    slice.spend(
        2 * WorkBudget.GROUP
            + length * match.fieldsWorkPerByte()
            + match.regexUnitsSpent()
            - before);
    return Objects.requireNonNull(grouped);
  }

  /**
   * Charges for work on a record that matches.
   *
   * @throws RejectedException if that exceeds the budget
   */
  public void charge(long units, Slice slice) {
    budget.spend(1, units);
    slice.spend(units);
  }

  /** Returns whether the occurrences of a search can bring a record up again after a later one. */
  boolean isUnordered() {
    return match.canSpanRecords(window.framing()) && !(match.needle() instanceof ExactNeedle);
  }

  /** Counts the occurrences of the patterns that belong to a record. */
  long countPatterns(RecordSpan record, TextSource source, Slice slice) {
    long[] count = {0};
    scanPatterns(
        record, Long.MIN_VALUE, record.end(), source, slice, (index, length) -> count[0]++);
    return count[0];
  }

  /** Returns those of them that start in {@code [from, until)}. */
  OccurrenceBuffer patternsIn(
      RecordSpan record, long from, long until, TextSource source, Slice slice) {
    OccurrenceBuffer found = new OccurrenceBuffer(from);
    scanPatterns(
        record,
        from,
        until,
        source,
        slice,
        (index, length) -> found.add(text.origin + index, length));
    return found;
  }

  /** Returns the first offset at which an occurrence that belongs to a record can start. */
  long firstStartFor(RecordSpan record) {
    return Math.max(window.start(), record.start() - match.needle().maxLength() + 1);
  }

  /**
   * Reports the record's occurrences that start in {@code [from, until)}, by their index in {@link
   * #text}.
   */
  private void scanPatterns(
      RecordSpan record, long from, long until, TextSource source, Slice slice, Needle.Sink sink) {
    text.load(
        Math.max(from, firstStartFor(record)),
        Math.min(record.end(), until + match.needle().maxLength() - 1),
        source);
    slice.spend(text.to - text.from);
    match
        .needle()
        .scan(
            text.bytes,
            text.from,
            text.to,
            (index, length) -> {
              long offset = text.origin + index;
              if (offset < until && offset + length > record.start()) {
                sink.accept(index, length);
              }
            });
  }

  /**
   * Checks a record that has an occurrence of a pattern, or any record if there are no patterns.
   *
   * @throws RejectedException if that exceeds the budget
   */
  Verdict check(RecordSpan record, TextSource source, Slice slice) {
    if (!match.hasFilters()) {
      return Verdict.PASSES;
    }
    text.load(record, source);
    int length = text.to - text.from;
    slice.spend(WorkBudget.RECORD + literalWorkPerByte * length);
    if (!holdsRequired()) {
      return Verdict.NO_CANDIDATE;
    }
    budget.spend(match.hasPatterns() ? 0 : 1, WorkBudget.RECORD);
    budget.spend(length, chargePerByte);
    long before = match.regexUnitsSpent();
    boolean passes =
        match.passes(text.bytes, text.from, text.to)
            && (match.match().filter() == null || match.passesTests(viewOfLoaded(record)));
    slice.spend(match.regexUnitsSpent() - before);
    return passes ? Verdict.PASSES : Verdict.FAILS;
  }

  /** Charges for occurrences in a candidate. */
  void chargeOccurrences(long count) {
    budget.spend(count, chargePerOccurrence);
  }

  private RecordView viewOf(RecordSpan record) {
    if (view != null && viewed == record.number() && view.isDecoded()) {
      return view;
    }
    text.load(record, window);
    return viewOfLoaded(record);
  }

  private RecordView viewOfLoaded(RecordSpan record) {
    viewed = record.number();
    view = match.view(new RecordFields(text.bytes, text.from, text.to));
    return view;
  }

  private boolean holdsRequired() {
    for (int i = 0; i < required.size(); i++) {
      if (!required.get(i).anyOccursIn(text.bytes, text.from, text.to)) {
        return false;
      }
    }
    if (match.hasPatterns() || required.isEmpty() || !match.hasTriggers()) {
      return true;
    }
    hasTrigger = false;
    match.needle().scan(text.bytes, text.from, text.to, (index, length) -> hasTrigger = true);
    return hasTrigger;
  }
}
