package dev.lookback.match.query;

import dev.lookback.index.cost.Slice;
import dev.lookback.index.search.OccurrenceBuffer;
import dev.lookback.index.text.TextSource;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.pattern.LiteralSet;
import java.util.List;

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
      OccurrenceBuffer found = patternsIn(record, window, slice);
      return new Occurrence(found.offset(0), found.length(0));
    }
    long before = match.regexUnitsSpent();
    text.load(record, window);
    Occurrence first = match.locate(text.bytes, text.from, text.to).movedBy(text.origin);
    slice.spend(match.regexUnitsSpent() - before);
    return first;
  }

  /** Returns the occurrences of the patterns that belong to a record. */
  OccurrenceBuffer patternsIn(RecordSpan record, TextSource source, Slice slice) {
    long start = Math.max(window.start(), record.start() - match.needle().maxLength() + 1);
    text.load(start, record.end(), source);
    slice.spend(record.end() - start);
    OccurrenceBuffer found = new OccurrenceBuffer(start);
    match
        .needle()
        .scan(
            text.bytes,
            text.from,
            text.to,
            (index, length) -> {
              if (text.origin + index + length > record.start()) {
                found.add(text.origin + index, length);
              }
            });
    return found;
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
    boolean passes = match.passes(text.bytes, text.from, text.to);
    slice.spend(match.regexUnitsSpent() - before);
    return passes ? Verdict.PASSES : Verdict.FAILS;
  }

  /** Charges for occurrences in a candidate. */
  void chargeOccurrences(int count) {
    budget.spend(count, chargePerOccurrence);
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
