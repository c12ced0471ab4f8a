package dev.lookback.match.query;

import dev.lookback.index.cost.Slice;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.Window;
import dev.lookback.match.WorkBudget;
import java.util.BitSet;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Turns the occurrences of a search into its matching records, each once and in order. */
public final class MatchingRecords {
  private final Window window;
  private final BiConsumer<RecordSpan, Slice> sink;

  /**
   * If occurrences can bring their records out of order, the records wait here, counted from the
   * window's first.
   */
  private final @Nullable BitSet waiting;

  private long latest;
  private int nextIndex;

  public MatchingRecords(RecordCheck check, BiConsumer<RecordSpan, Slice> sink) {
    this.window = check.window;
    this.sink = sink;
    waiting = check.isUnordered() ? new BitSet() : null;
  }

  /** Takes the record of the search's next occurrence. */
  public void add(RecordSpan record, Slice slice) {
    if (waiting != null) {
      waiting.set(Math.toIntExact(record.number() - window.firstRecord()));
    } else if (record.number() > latest) {
      latest = record.number();
      sink.accept(record, slice);
    }
  }

  /** After the search, passes on the records that have waited, and returns whether none is left. */
  public boolean finish(Slice slice) {
    for (int i = next(); i >= 0; i = next()) {
      nextIndex = i + 1;
      slice.spend(WorkBudget.RECORD);
      sink.accept(window.record(window.firstRecord() + i), slice);
      if (slice.isOver()) {
        break;
      }
    }
    return next() < 0;
  }

  private int next() {
    return waiting == null ? -1 : waiting.nextSetBit(nextIndex);
  }
}
