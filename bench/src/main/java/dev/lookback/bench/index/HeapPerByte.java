package dev.lookback.bench.index;

import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.Run;
import dev.lookback.index.SlidingWindowIndex;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.DoubleSummaryStatistics;
import java.util.Random;

/**
 * Measures the heap that an index with all its trees takes, as the JVM reports it after a full
 * collection. That includes the text, the scratch arrays for builds, and the space that the
 * collector wastes around large arrays.
 */
public final class HeapPerByte implements Experiment {
  private static final int POSITIONS = 30;

  @Override
  public void measure(Run run) throws IOException {
    Feed feed = BenchText.LOGS.feed(run.data(), 3 * Feed.WINDOW);
    Random random = new Random(run.option("seed", 1));
    int[] positions =
        feed.randomRecords(POSITIONS, Feed.WINDOW + (1 << 20), 3 * Feed.WINDOW, random);
    DoubleSummaryStatistics measured = new DoubleSummaryStatistics();
    DoubleSummaryStatistics estimated = new DoubleSummaryStatistics();
    long without = liveBytes();
    SlidingWindowIndex index = new SlidingWindowIndex(Feed.WINDOW);
    int fed = 0;
    for (int record : positions) {
      feed.appendTo(index, fed, record);
      fed = record;
      index.catchUp();
      measured.accept((liveBytes() - without) / (double) Feed.WINDOW);
      estimated.accept(index.ramBytesUsed() / (double) Feed.WINDOW);
      byte[] pattern = feed.pattern(record, Feed.WINDOW, random);
      Run.checkAnswer(
          "the index's count",
          CountVsScan.scan(
              pattern, feed.bytes(), (int) index.windowStart(), (int) index.windowEnd()),
          index.count(pattern));
    }
    run.detail("most at any position", measured.getMax(), "bytes a byte");
    run.detail("the index's own estimate", estimated.getAverage(), "bytes a byte");
    run.figure("heap_per_byte", measured.getAverage());
  }

  private static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
