package dev.lookback.match.query;

import dev.lookback.index.search.Occurrences;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.pattern.CompiledMatch;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the occurrences of a match in a window. The index finds the candidate records, and the
 * match's filters are then run on those.
 */
public final class WindowSearch {
  private final CompiledMatch match;
  private final Window window;
  private final WorkBudget budget;

  /**
   * The records on which the filters have run, by {@link #indexOf}, so that several occurrences in
   * one record do not each run them.
   */
  private final BitSet evaluated = new BitSet();

  /** Those of the evaluated records that passed the filters. */
  private final BitSet passed = new BitSet();

  private byte[] buffer = new byte[0];

  /** The last result of {@link #recordAt}, since consecutive occurrences often share a record. */
  private @Nullable RecordSpan latest;

  public WindowSearch(CompiledMatch match, Window window, WorkBudget budget) {
    this.match = match;
    this.window = window;
    this.budget = budget;
  }

  /** Returns the occurrences of the triggers, before any filter. */
  Occurrences triggers() {
    budget.spend(window.end() - window.start(), match.searchWorkPerByte());
    return window.find(match.needle(), window.start(), window.end());
  }

  /**
   * Visits the occurrences, oldest first, whose records are {@code wanted} and pass the filters.
   */
  public void forEach(Predicate<RecordSpan> wanted, BiConsumer<Occurrence, RecordSpan> visitor) {
    if (match.hasPatterns()) {
      triggers()
          .oldestFirst(
              (offset, length) -> {
                budget.spend(1, WorkBudget.OCCURRENCE);
                RecordSpan record = recordAt(offset + length - 1);
                if (wanted.test(record) && passes(record)) {
                  visitor.accept(new Occurrence(offset, length), record);
                }
                return true;
              });
    } else if (match.triggers().isEmpty()) {
      for (long number = window.firstRecord(); number <= window.lastRecord(); number++) {
        visitFirstMatch(window.record(number), wanted, visitor);
      }
    } else {
      long[] visitedEnd = {0};
      triggers()
          .oldestFirst(
              (offset, length) -> {
                budget.spend(1, WorkBudget.OCCURRENCE);
                if (offset >= visitedEnd[0]) {
                  RecordSpan record = recordAt(offset);
                  visitedEnd[0] = record.end();
                  visitFirstMatch(record, wanted, visitor);
                }
                return true;
              });
    }
  }

  /** Returns the oldest occurrence in a record that {@link #forEach} has visited. */
  public Occurrence oldestIn(RecordSpan record) {
    if (!match.hasPatterns()) {
      return Objects.requireNonNull(evaluate(record));
    }
    long from = Math.max(window.start(), record.start() - match.needle().maxLength() + 1);
    int length = read(from, record.end());
    @Nullable Occurrence[] oldest = {null};
    match
        .needle()
        .scan(
            buffer,
            0,
            length,
            (index, size) -> {
              if (from + index + size > record.start()) {
                oldest[0] = Occurrence.older(oldest[0], from + index, size);
              }
            });
    return Objects.requireNonNull(oldest[0]);
  }

  RecordSpan recordAt(long offset) {
    if (latest == null || offset < latest.start() || offset >= latest.end()) {
      latest = window.recordAt(offset);
    }
    return latest;
  }

  /** Returns a record's position in the window, where the oldest record is 0. */
  public int indexOf(RecordSpan record) {
    return Math.toIntExact(record.number() - window.firstRecord());
  }

  private void visitFirstMatch(
      RecordSpan record, Predicate<RecordSpan> wanted, BiConsumer<Occurrence, RecordSpan> visitor) {
    budget.spend(1, WorkBudget.RECORD);
    int index = indexOf(record);
    if (wanted.test(record) && (!evaluated.get(index) || passed.get(index))) {
      Occurrence first = evaluate(record);
      if (first != null) {
        visitor.accept(first, record);
      }
    }
  }

  private boolean passes(RecordSpan record) {
    if (!match.hasFilters()) {
      return true;
    }
    int index = indexOf(record);
    return evaluated.get(index) ? passed.get(index) : evaluate(record) != null;
  }

  private @Nullable Occurrence evaluate(RecordSpan record) {
    long from = Math.max(window.start(), record.start());
    long to = record.end() - window.framing().addedBytes();
    budget.spend(to - from, match.workPerByte());
    int length = read(from, to);
    Occurrence found = match.evaluate(buffer, 0, length);
    evaluated.set(indexOf(record));
    if (found == null) {
      return null;
    }
    passed.set(indexOf(record));
    return found.movedBy(from);
  }

  private int read(long from, long to) {
    int length = (int) (to - from);
    if (buffer.length < length) {
      buffer = new byte[Math.max(length, 1024)];
    }
    window.read(from, buffer, 0, length);
    return length;
  }
}
