package dev.lookback.bench.index;

import dev.lookback.bench.Experiment;
import dev.lookback.bench.Run;
import java.io.IOException;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/** Counting, ingest and construction on text that is no log. */
public final class OtherTexts implements Experiment {
  @Override
  public void measure(Run run) throws IOException, RunnerException {
    for (TextKind kind : List.of(TextKind.ENGLISH, TextKind.DNA, TextKind.ONE_LETTER)) {
      new CountVsScan("query_vs_scan", kind, Feed.WINDOW, kind == TextKind.ENGLISH ? 10 : 1)
          .measure(run);
      IngestVsLucene.compare(run, kind);
      BuildVsDivSufSort.compare(run, kind);
    }
  }
}
