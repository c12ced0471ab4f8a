package dev.lookback.bench.index;

import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.Run;
import java.io.IOException;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/**
 * Runs the count, ingest and build benchmarks on English, DNA and one-letter text. The option
 * {@code -o only=N} runs only the N-th of these texts.
 */
public final class OtherTexts implements Experiment {
  @Override
  public void measure(Run run) throws IOException, RunnerException {
    List<BenchText> kinds = List.of(BenchText.ENGLISH, BenchText.DNA, BenchText.ONE_LETTER);
    int only = (int) run.option("only", 0);
    for (BenchText kind : only == 0 ? kinds : kinds.subList(only - 1, only)) {
      new CountVsScan("query_vs_scan", kind, Feed.WINDOW, kind == BenchText.ENGLISH ? 10 : 1)
          .measure(run);
      IngestVsLucene.compare(run, kind);
      BuildVsDivSufSort.compare(run, kind);
    }
  }
}
