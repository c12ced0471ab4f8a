package dev.lookback.bench.index;

import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.Run;
import dev.lookback.bench.peer.StringRing;
import dev.lookback.index.SlidingWindowIndex;
import dev.lookback.index.scan.ExactNeedle;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;

/**
 * Compares the time to count a pattern with the index, with {@link String#indexOf} and with
 * Lookback's own scan. The stream is stopped at random positions, and at each the patterns are
 * drawn from the window.
 *
 * <p>Calls are timed one by one and not by JMH, because each needs a fresh pattern and the stream
 * must move on in between. The index is queried without waiting for its running builds. Scans are
 * so slow that they get only the first few patterns of each position.
 *
 * @param scansPerPosition how many patterns each scan gets at a position
 */
public record CountVsScan(String figure, BenchText kind, int window, int scansPerPosition)
    implements Experiment {
  private static final int POSITIONS = 100;
  private static final int PATTERNS_PER_POSITION = 200;

  /**
   * The positions are spread over this many bytes. That covers the whole corpus, and every phase of
   * the index's cycle of builds.
   */
  private static final int SPREAD = 32 << 20;

  /**
   * The timings of each method. {@code first} has only the index's first query at each position,
   * which finds the processor's caches cold.
   */
  private record Clocks(Timings first, Timings index, Timings indexOf, Timings ownScan) {
    Clocks() {
      this(new Timings(), new Timings(), new Timings(), new Timings());
    }
  }

  @Override
  public void measure(Run run) throws IOException {
    Feed feed = kind.feed(run.data(), window + SPREAD);
    Random random = new Random(run.option("seed", 1));
    int[] warmUp = feed.randomRecords(POSITIONS, window / 2, window, random);
    int[] positions = feed.randomRecords(POSITIONS, window + (16 << 10), window + SPREAD, random);
    SlidingWindowIndex index = new SlidingWindowIndex(window);
    StringRing ring = new StringRing(window);
    Clocks discarded = new Clocks();
    Clocks clocks = new Clocks();
    int fed = 0;
    for (int i = 0; i < 2 * POSITIONS; i++) {
      boolean warm = i >= POSITIONS;
      int record = warm ? positions[i - POSITIONS] : warmUp[i];
      ring.append(feed.bytes(), feed.starts()[fed], feed.starts()[record]);
      feed.appendTo(index, fed, record);
      fed = record;
      byte[][] patterns = new byte[PATTERNS_PER_POSITION][];
      Arrays.setAll(patterns, j -> feed.pattern(record, window, random));
      long[] counts = countByIndex(index, patterns, warm ? clocks : discarded);
      if (warm || i % 10 == 0) {
        checkByScans(feed, index, ring, patterns, counts, warm ? clocks : discarded);
      }
    }
    run.detail("index, mean", clocks.index.meanMicros(), "us");
    run.detail("index, median", clocks.index.percentileMicros(50), "us");
    run.detail("index, 99th percentile", clocks.index.percentileMicros(99), "us");
    run.detail("index, first at a position, mean", clocks.first.meanMicros(), "us");
    run.detail("String.indexOf, mean", clocks.indexOf.meanMicros(), "us");
    run.detail("our scan, mean", clocks.ownScan.meanMicros(), "us");
    double scan = Math.min(clocks.indexOf.meanMicros(), clocks.ownScan.meanMicros());
    run.detail(
        "scan over index, first at a position (cold caches)",
        scan / clocks.first.meanMicros(),
        "times");
    run.figure(kind.figure(figure), scan / clocks.index.meanMicros());
  }

  private static long[] countByIndex(SlidingWindowIndex index, byte[][] patterns, Clocks clocks) {
    long[] counts = new long[patterns.length];
    for (int i = 0; i < patterns.length; i++) {
      long start = System.nanoTime();
      counts[i] = index.count(patterns[i]);
      clocks.index.since(start);
      if (i == 0) {
        clocks.first.since(start);
      }
    }
    Run.checkAnswer("some pattern occurs", true, Arrays.stream(counts).sum() > 0);
    return counts;
  }

  private void checkByScans(
      Feed feed,
      SlidingWindowIndex index,
      StringRing ring,
      byte[][] patterns,
      long[] counts,
      Clocks clocks) {
    for (int i = 0; i < scansPerPosition; i++) {
      long start = System.nanoTime();
      long count = ring.count(patterns[i]);
      clocks.indexOf.since(start);
      Run.checkAnswer("the index's count", count, counts[i]);
    }
    for (int i = 0; i < scansPerPosition; i++) {
      long start = System.nanoTime();
      long count =
          scan(patterns[i], feed.bytes(), (int) index.windowStart(), (int) index.windowEnd());
      clocks.ownScan.since(start);
      Run.checkAnswer("our scan's count", counts[i], count);
    }
  }

  /** Counts with the scan that the index uses for text without trees. */
  static long scan(byte[] pattern, byte[] text, int from, int to) {
    long[] count = {0};
    new ExactNeedle(pattern).scan(text, from, to, (index, length) -> count[0]++);
    return count[0];
  }
}
