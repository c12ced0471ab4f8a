package dev.lookback.bench.index;

import dev.lookback.bench.harness.Patterns;
import dev.lookback.bench.peer.LuceneTrigrams;
import dev.lookback.index.SlidingWindowIndex;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;

/**
 * A stream of records in memory.
 *
 * @param starts where each record begins, followed by the length of the stream
 */
record Feed(byte[] bytes, int[] starts) {
  static final int WINDOW = 16 << 20;

  int recordCount() {
    return starts.length - 1;
  }

  /** Returns the record that holds an offset. */
  int recordAt(long offset) {
    int found = Arrays.binarySearch(starts, (int) offset);
    return found >= 0 ? found : -found - 2;
  }

  /** Returns {@code count} records at random offsets of {@code [from, to)}, ascending. */
  int[] randomRecords(int count, int from, int to, Random random) {
    return random.ints(count, from, to).map(this::recordAt).sorted().toArray();
  }

  /** Appends the records {@code [from, to)}, one call each. */
  void appendTo(SlidingWindowIndex index, int from, int to) {
    for (int record = from; record < to; record++) {
      index.append(bytes, starts[record], starts[record + 1] - starts[record]);
    }
  }

  /** Adds the records {@code [from, to)}, one document each. */
  void addTo(LuceneTrigrams lucene, int from, int to) throws IOException {
    for (int record = from; record < to; record++) {
      lucene.add(bytes, starts[record], starts[record + 1]);
    }
  }

  /** Draws a pattern from anywhere in the {@code window} bytes before a record. */
  byte[] pattern(int beforeRecord, int window, Random random) {
    int end = starts[beforeRecord];
    return Patterns.draw(bytes, Math.max(0, end - window), end, random);
  }

  /**
   * Like {@link #pattern}, but the pattern lies within one line, and that line lies wholly in the
   * window. Lucene can find only such patterns.
   */
  byte[] patternInLine(int beforeRecord, int window, Random random) {
    while (true) {
      int windowStart = Math.max(0, starts[beforeRecord] - window);
      int record = recordAt(random.nextInt(windowStart, starts[beforeRecord]));
      int lineEnd = starts[record + 1] - 1;
      if (starts[record] >= windowStart && lineEnd - starts[record] >= Patterns.SHORTEST) {
        return Patterns.draw(bytes, starts[record], lineEnd, random);
      }
    }
  }
}
