package dev.lookback.index.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.index.HeapWalk;
import dev.lookback.index.IndexSettings;
import dev.lookback.index.Internals;
import dev.lookback.index.TextKind;
import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.segment.IndexValidator;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.streamed.PatternQuery;
import dev.lookback.index.tree.OffsetIterator;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Streams a text and patterns of all lengths through the paper's layout, one symbol at a time, and
 * keeps the most that any one symbol or occurrence cost. Opening a query counts toward its first
 * symbol and closing it toward its last.
 */
final class MeteredRun {
  private static final int PULLS_PER_QUERY = 20;

  long mostPerTextSymbol;
  long mostPerPatternSymbol;
  long mostPerOccurrence;
  long mostBytes;

  private final int window;
  private final long delay;

  MeteredRun(IndexSettings settings, TextKind kind, boolean wide) {
    window = settings.window();
    delay = settings.delay();
    new Driver(settings, kind, wide).run();
  }

  long mostPerSymbol() {
    return Math.max(mostPerTextSymbol, mostPerPatternSymbol);
  }

  /** Returns the least c with work at most c (1 + max(0, log2(w / (delay + 1)))). */
  double c() {
    return mostPerSymbol() / (1 + Math.max(0, Math.log(window / (delay + 1.0)) / Math.log(2)));
  }

  /** Returns the least c' with memory at most c' (w + delay) bytes. */
  double cPrime() {
    return mostBytes / (double) (window + delay);
  }

  private record Waiting(PatternQuery query, long closedAt) {}

  private final class Driver {
    private final SplittableRandom random = new SplittableRandom(window + delay);
    private final ArrayDeque<Waiting> waiting = new ArrayDeque<>();
    private final StandaloneIndex standalone;
    private final SegmentSet segmentSet;
    private final IndexStats stats;
    private final long[] text;
    private int length;
    private long clock;
    private long unitsBefore;

    /** The text is long enough for a merge on every level, with boundary trees of full size. */
    Driver(IndexSettings settings, TextKind kind, boolean wide) {
      standalone = Internals.standalone(settings, wide);
      segmentSet = Internals.segmentsOf(standalone);
      stats = segmentSet.context().stats();
      text =
          wide
              ? random.longs(window * 3L / 2 + 1).toArray()
              : kind.symbols(window * 3 / 2 + 1, random);
    }

    void run() {
      while (length < text.length) {
        appendSymbol();
        // The right end has the most segments and the longest tail just before the merges on all
        // levels finish together.
        boolean fullest = length == window * 3 / 2 - 2;
        if (fullest || length == window * 5 / 4 - window / 64) {
          askOneSymbolPatterns();
          assertThat(HeapWalk.bytes(standalone))
              .as("heap")
              .isLessThanOrEqualTo(standalone.ramBytesUsed());
          ask(fullest ? window + 2 : window / 8);
        } else if (random.nextInt(64) == 0) {
          ask(TextKind.anySize(random, 40));
        }
      }
      assertThat(HeapWalk.bytes(standalone))
          .as("heap")
          .isLessThanOrEqualTo(standalone.ramBytesUsed());
      IndexValidator validator = new IndexValidator(offset -> text[(int) offset]);
      validator.validate(standalone, true);
    }

    private void appendSymbol() {
      Segment[] before = segmentSet.segments();
      standalone.append(text[length++]);
      mostPerTextSymbol = Math.max(mostPerTextSymbol, symbolDone());
      IndexValidator.checkCover(segmentSet);
      checkLemmaOne(before, segmentSet.segments());
    }

    /**
     * Checks Lemma 1: a segment that was just finished has exactly one segment of each smaller size
     * to its right.
     */
    private void checkLemmaOne(Segment[] before, Segment[] after) {
      int old = 0;
      for (int i = 0; i < after.length; i++) {
        while (old < before.length && before[old].end() < after[i].end()) {
          old++;
        }
        boolean finished =
            old == before.length || before[old].trees().tree() != after[i].trees().tree();
        for (int next = i; finished && next < after.length; next++) {
          if (after[next].level() != after.length - 1 - next) {
            throw new AssertionError("Lemma 1 fails after " + length + " symbols");
          }
        }
      }
    }

    /**
     * Fills a batch with as many queries as it can hold, by asking the shortest possible patterns.
     */
    private void askOneSymbolPatterns() {
      for (int i = 0; i < Math.min(delay, window / 2) / 2 + 2; i++) {
        ask(1);
      }
    }

    private void ask(int patternLength) {
      int start = Math.max(0, length - Math.max(patternLength, random.nextInt(window)));
      long[] pattern = Arrays.copyOfRange(text, start, start + patternLength);
      PatternQuery query = standalone.openQuery();
      for (int i = 0; i < patternLength; i++) {
        query.feed(pattern[i]);
        if (i == patternLength - 1) {
          query.close();
          if (!query.isAnswered()) {
            waiting.add(new Waiting(query, clock + 1));
          }
        }
        mostPerPatternSymbol = Math.max(mostPerPatternSymbol, symbolDone());
      }
      if (query.isAnswered()) {
        pull(query);
      } else {
        assertThat(patternLength)
            .as("only short patterns wait")
            .isLessThanOrEqualTo((int) delay / 4);
      }
    }

    private long symbolDone() {
      long units = stats.workUnits() - unitsBefore;
      clock++;
      while (!waiting.isEmpty() && waiting.element().query.isAnswered()) {
        pull(waiting.remove().query);
      }
      if (!waiting.isEmpty() && clock - waiting.element().closedAt >= delay) {
        throw new AssertionError("An answer is later than " + delay + " symbols");
      }
      if (clock % (window / 256) == 0) {
        mostBytes = Math.max(mostBytes, standalone.ramBytesUsed());
      }
      unitsBefore = stats.workUnits();
      return units;
    }

    private void pull(PatternQuery query) {
      OffsetIterator occurrences = query.occurrences();
      int pulls = random.nextInt(window / 16) == 0 ? window : PULLS_PER_QUERY;
      for (int i = 0; i < pulls && occurrences.hasNext(); i++) {
        long before = stats.workUnits();
        occurrences.nextLong();
        mostPerOccurrence = Math.max(mostPerOccurrence, stats.workUnits() - before);
      }
      unitsBefore = stats.workUnits();
    }
  }
}
