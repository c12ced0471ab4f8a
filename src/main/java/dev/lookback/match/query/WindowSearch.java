package dev.lookback.match.query;

import dev.lookback.index.cost.Slice;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.OccurrenceBuffer;
import dev.lookback.index.search.Occurrences;
import dev.lookback.index.text.TextSource;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.query.RecordCheck.Verdict;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Visits the occurrences of a match in one stretch of a window, oldest first and a slice at a time.
 *
 * <p>The search <em>leads</em> with the required literal that costs least to find, which trees
 * count and filters estimate. Each record that holds it is then checked. If the match requires no
 * literal, every record is.
 */
public final class WindowSearch {
  /**
   * The length that is reported if there is no pattern. The occurrence's place is worked out only
   * if needed.
   */
  public static final int UNLOCATED = -1;

  /** The cost of a lead is estimated on at most this much of the newest text. */
  private static final int SAMPLE_BYTES = 32 << 20;

  private static final int PIECE_BYTES = 128 << 10;

  /** Receives the occurrences that count. */
  public interface Sink {
    /** {@code length} is {@link #UNLOCATED} if the match has no patterns. */
    void accept(long offset, int length, RecordSpan record);
  }

  private final RecordCheck check;
  private final CompiledMatch match;
  private final Window window;
  private final Stretch stretch;
  private final TimeRange range;
  private final Sink sink;

  /** The occurrences of the lead; null if every record is checked. */
  private final @Nullable Occurrences leads;

  private final boolean leadsWithPatterns;

  /**
   * The verdicts so far, by record number. It is null unless occurrences of different lengths can
   * span records, for only then can a record come up again after another.
   */
  private final @Nullable RecordVerdicts verdicts;

  private @Nullable OccurrenceBuffer batch;
  private int placeInBatch;
  private @Nullable RecordSpan latest;
  private Verdict latestVerdict = Verdict.NO_CANDIDATE;

  /**
   * If another literal leads: the occurrences in {@link #latest} that have not been passed on. They
   * are found a piece of the record at a time, and the next piece starts at {@link #unsentFrom}.
   */
  private @Nullable OccurrenceBuffer unsent;

  private int placeInUnsent;
  private long unsentFrom = Long.MAX_VALUE;

  /** Plans the search. */
  public WindowSearch(RecordCheck check, Stretch stretch, TimeRange range, Sink sink) {
    this.check = check;
    this.match = check.match;
    this.window = check.window;
    this.stretch = stretch;
    this.range = range;
    this.sink = sink;
    boolean isUnordered = check.isUnordered();
    verdicts = isUnordered ? new RecordVerdicts(window.firstRecord()) : null;
    List<Needle> choices = new ArrayList<>(isUnordered ? List.of() : check.required);
    if (match.hasTriggers()) {
      choices.add(match.needle());
    }
    int chosen = cheapest(choices);
    leads = choices.isEmpty() ? null : stretch.find(choices.get(chosen), window);
    leadsWithPatterns = match.hasPatterns() && chosen == choices.size() - 1;
  }

  /**
   * Goes on with the search, and returns whether it is complete.
   *
   * @throws RejectedException if it exceeds the work budget
   */
  public boolean advance(Slice slice) {
    do {
      if (!(leads == null ? checkNextRecord(slice) : followNextLead(leads, slice))) {
        return true;
      }
    } while (!slice.isOver());
    return false;
  }

  /** Returns the index of the needle that costs least; the last one, if several do. */
  private int cheapest(List<Needle> choices) {
    Stretch sample =
        new Stretch(
            Math.max(stretch.from(), stretch.until() - SAMPLE_BYTES), stretch.until(), false);
    int best = 0;
    long least = Long.MAX_VALUE;
    for (int i = 0; choices.size() > 1 && i < choices.size() && least > 0; i++) {
      long cost = sample.find(choices.get(i), window).estimateCost(least);
      if (cost <= least) {
        best = i;
        least = cost;
      }
    }
    return best;
  }

  /** Returns false if no record is left. */
  private boolean checkNextRecord(Slice slice) {
    long number =
        latest != null
            ? latest.number() + 1
            : stretch.from() == window.start()
                ? window.firstRecord()
                : window.recordAt(stretch.from()).number();
    if (number > window.lastRecord()) {
      return false;
    }
    RecordSpan record = window.record(number);
    latest = record;
    slice.spend(WorkBudget.OCCURRENCE);
    if (record.start() >= stretch.until() && stretch.until() < window.end()) {
      return false;
    }
    if (verdictOn(record, window, slice) == Verdict.PASSES) {
      sink.accept(record.start(), UNLOCATED, record);
    }
    return true;
  }

  /** Returns false if no occurrence of the lead is left. */
  private boolean followNextLead(Occurrences source, Slice slice) {
    slice.spend(WorkBudget.OCCURRENCE);
    if (unsent != null && latest != null && placeInUnsent < unsent.size()) {
      sink.accept(unsent.offset(placeInUnsent), unsent.length(placeInUnsent++), latest);
      return true;
    }
    if (latest != null && unsentFrom < latest.end()) {
      long until = unsentFrom + Math.max(PIECE_BYTES, match.needle().maxLength());
      unsent = check.patternsIn(latest, unsentFrom, until, source, slice);
      placeInUnsent = 0;
      unsentFrom = until;
      return true;
    }
    if (batch == null || placeInBatch == batch.size()) {
      batch = source.nextBatch();
      placeInBatch = 0;
      return batch != null;
    }
    long offset = batch.offset(placeInBatch);
    int length = batch.length(placeInBatch++);
    if (offset >= stretch.until()) {
      return false;
    }
    if (leadsWithPatterns) {
      visitPattern(offset, length, source, slice);
    } else if (latest == null || offset >= latest.end()) {
      latest = window.recordAt(offset);
      visitRecord(latest, source, slice);
    }
    return true;
  }

  private void visitPattern(long offset, int length, TextSource source, Slice slice) {
    long lastByte = offset + length - 1;
    if (latest == null || lastByte < latest.start() || lastByte >= latest.end()) {
      RecordSpan record = window.recordAt(lastByte);
      latest = record;
      latestVerdict =
          verdicts == null
              ? verdictOn(record, source, slice)
              : verdicts.of(record.number(), () -> verdictOn(record, source, slice));
    }
    if (latestVerdict != Verdict.NO_CANDIDATE) {
      check.chargeOccurrences(1);
    }
    if (latestVerdict == Verdict.PASSES) {
      sink.accept(offset, length, latest);
    }
  }

  private void visitRecord(RecordSpan record, TextSource source, Slice slice) {
    unsent = null;
    unsentFrom = Long.MAX_VALUE;
    if (!match.hasPatterns()) {
      if (verdictOn(record, source, slice) == Verdict.PASSES) {
        sink.accept(record.start(), UNLOCATED, record);
      }
    } else if (range.contains(record.timestamp())) {
      long found = check.countPatterns(record, source, slice);
      Verdict verdict = found == 0 ? Verdict.NO_CANDIDATE : check.check(record, source, slice);
      if (verdict != Verdict.NO_CANDIDATE) {
        check.chargeOccurrences(found);
      }
      if (verdict == Verdict.PASSES) {
        unsentFrom = check.firstStartFor(record);
      }
    }
  }

  private Verdict verdictOn(RecordSpan record, TextSource source, Slice slice) {
    return range.contains(record.timestamp())
        ? check.check(record, source, slice)
        : Verdict.NO_CANDIDATE;
  }

  /** The verdict on each record of the window that has had one. */
  private static final class RecordVerdicts {
    private final long firstRecord;
    private final BitSet isCandidate = new BitSet();
    private final BitSet isDecided = new BitSet();
    private final BitSet passes = new BitSet();

    RecordVerdicts(long firstRecord) {
      this.firstRecord = firstRecord;
    }

    Verdict of(long number, Supplier<Verdict> decide) {
      int index = Math.toIntExact(number - firstRecord);
      if (!isDecided.get(index)) {
        Verdict verdict = decide.get();
        isDecided.set(index);
        isCandidate.set(index, verdict != Verdict.NO_CANDIDATE);
        passes.set(index, verdict == Verdict.PASSES);
      }
      return passes.get(index)
          ? Verdict.PASSES
          : isCandidate.get(index) ? Verdict.FAILS : Verdict.NO_CANDIDATE;
    }
  }
}
