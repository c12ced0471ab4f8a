package dev.lookback.bench.index;

import dev.lookback.bench.harness.Run;
import dev.lookback.bench.peer.LuceneTrigrams;
import dev.lookback.index.SlidingWindowIndex;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.runner.RunnerException;

/**
 * Compares how fast the index and Lucene take in two windows of text, record by record. The
 * comparison favours Lucene: the index finishes all its builds, while Lucene neither refreshes nor
 * deletes.
 */
@State(Scope.Benchmark)
public class IngestVsLucene {
  private static final int TEXT = 2 * Feed.WINDOW;

  @Param("")
  String data = "";

  @Param BenchText kind = BenchText.LOGS;

  private Feed feed = new Feed(new byte[0], new int[1]);
  private byte[] pattern = {};
  private long occurrences;

  /** Runs both sides and reports their ratio. */
  public static void compare(Run run, BenchText kind) throws RunnerException {
    run.figure(
        kind.figure("trees_vs_lucene"),
        Jmh.ratio(run, IngestVsLucene.class, "index", "lucene", kind, TEXT));
  }

  @Setup
  public void load() throws IOException {
    feed = kind.feed(Path.of(data), TEXT);
    pattern = feed.pattern(feed.recordCount(), Feed.WINDOW, new Random(1));
    occurrences = CountVsScan.scan(pattern, feed.bytes(), TEXT - Feed.WINDOW, TEXT);
  }

  @Benchmark
  public void index() {
    SlidingWindowIndex index = new SlidingWindowIndex(Feed.WINDOW);
    feed.appendTo(index, 0, feed.recordCount());
    index.catchUp();
    Run.checkAnswer("a count after the ingest", occurrences, index.count(pattern));
  }

  @Benchmark
  public void lucene() throws IOException {
    try (LuceneTrigrams lucene = new LuceneTrigrams(LuceneTrigrams.Tuning.INGEST)) {
      feed.addTo(lucene, 0, feed.recordCount());
      Run.checkAnswer("Lucene's documents", feed.recordCount(), lucene.lineCount());
    }
  }
}
