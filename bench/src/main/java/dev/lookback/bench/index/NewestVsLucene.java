package dev.lookback.bench.index;

import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.Run;
import dev.lookback.bench.peer.LuceneTrigrams;
import dev.lookback.index.SlidingWindowIndex;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/**
 * Compares the time to find the newest ten hits of a pattern drawn from the window. The index finds
 * occurrences, and Lucene finds lines. Lucene's refresh at each position is not timed.
 */
public final class NewestVsLucene implements Experiment {
  private static final int POSITIONS = 100;
  private static final int PATTERNS_PER_POSITION = 200;
  private static final int HITS = 10;

  @Override
  public void measure(Run run) throws IOException {
    Feed feed = BenchText.LOGS.feed(run.data(), 3 * Feed.WINDOW);
    Random random = new Random(run.option("seed", 1));
    int[] warmUp = feed.randomRecords(POSITIONS, Feed.WINDOW / 2, Feed.WINDOW, random);
    int[] positions =
        feed.randomRecords(POSITIONS, Feed.WINDOW + (16 << 10), 3 * Feed.WINDOW, random);
    SlidingWindowIndex index = new SlidingWindowIndex(Feed.WINDOW);
    Timings discarded = new Timings();
    Timings ours = new Timings();
    Timings theirs = new Timings();
    try (LuceneTrigrams lucene = new LuceneTrigrams(LuceneTrigrams.Tuning.NEWEST_FIRST)) {
      int fed = 0;
      for (int i = 0; i < 2 * POSITIONS; i++) {
        boolean warm = i >= POSITIONS;
        int record = warm ? positions[i - POSITIONS] : warmUp[i];
        byte[][] patterns = new byte[PATTERNS_PER_POSITION][];
        Arrays.setAll(patterns, j -> feed.patternInLine(record, Feed.WINDOW, random));

        feed.appendTo(index, fed, record);
        long[][] hits = new long[patterns.length][];
        for (int j = 0; j < patterns.length; j++) {
          long start = System.nanoTime();
          hits[j] = index.newest(patterns[j], HITS);
          (warm ? ours : discarded).since(start);
        }

        feed.addTo(lucene, fed, record);
        lucene.refresh(index.windowStart());
        for (int j = 0; j < patterns.length; j++) {
          long start = System.nanoTime();
          List<Long> lines = lucene.newestLines(patterns[j], HITS);
          (warm ? theirs : discarded).since(start);
          check(feed, index.windowStart(), hits[j], lines);
        }
        fed = record;
      }
    }
    run.detail("index, median", ours.percentileMicros(50), "us");
    run.detail("index, mean", ours.meanMicros(), "us");
    run.detail("Lucene, median", theirs.percentileMicros(50), "us");
    run.detail("Lucene, mean", theirs.meanMicros(), "us");
    run.figure("query_vs_lucene", theirs.percentileMicros(50) / ours.percentileMicros(50));
  }

  /**
   * Checks that the index's hits are in Lucene's newest lines. The two lists need not be equal: ten
   * hits may lie in fewer than ten lines, and Lucene drops the oldest line as soon as part of it
   * has left the window.
   */
  private static void check(Feed feed, long windowStart, long[] hits, List<Long> lines) {
    List<Long> linesOfHits =
        Arrays.stream(hits)
            .mapToObj(hit -> (long) feed.starts()[feed.recordAt(hit)])
            .filter(line -> line >= windowStart)
            .distinct()
            .sorted(Comparator.reverseOrder())
            .toList();
    int compared = hits.length < HITS ? lines.size() : Math.min(lines.size(), linesOfHits.size());
    Run.checkAnswer("the lines of the newest hits", lines.subList(0, compared), linesOfHits);
  }
}
