package dev.lookback.bench.operator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Patterns;
import dev.lookback.bench.harness.Run;
import dev.lookback.bench.peer.StringRing;
import dev.lookback.event.Framing;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.cost.Slice;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.query.CompiledQuery;
import dev.lookback.match.query.QueryRun;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/**
 * Compares the time of a counting query that ignores case with that of an exact one. Every query
 * has a fresh pattern.
 */
public final class IgnoringCase implements Experiment {
  private static final int WINDOW = 16 << 20;
  private static final int POSITIONS = 100;
  private static final int WARM_UP_POSITIONS = 30;
  private static final int QUERIES = 1000;
  private static final CommandLimits LIMITS =
      new CommandLimits(1 << 20, 0, 0, Long.MAX_VALUE, null, 1);

  @Override
  public void measure(Run run) throws Exception {
    byte[] stream = LogCorpus.load(run.data()).bytes(3 * WINDOW);
    ArrayWindow window = new ArrayWindow(stream, WINDOW);
    Random random = new Random(1);
    long[] nanos = new long[2];
    int[] positions =
        random.ints(WARM_UP_POSITIONS + POSITIONS, WINDOW, stream.length).sorted().toArray();
    for (int position = 0; position < positions.length; position++) {
      window.moveTo(positions[position]);
      if (position == WARM_UP_POSITIONS) {
        Arrays.fill(nanos, 0);
      }
      for (int i = 0; i < 2 * QUERIES; i++) {
        byte[] pattern = Patterns.draw(stream, (int) window.start(), (int) window.end(), random);
        boolean ignoreCase = i % 2 == 1;
        long began = System.nanoTime();
        long count = count(window, pattern, ignoreCase);
        nanos[i % 2] += System.nanoTime() - began;
        if (i < 2) {
          byte[] text = Arrays.copyOfRange(stream, (int) window.start(), (int) window.end());
          StringRing ring = new StringRing(WINDOW);
          ring.append(ignoreCase ? lower(text) : text, 0, text.length);
          Run.checkAnswer("count", ring.count(ignoreCase ? lower(pattern) : pattern), count);
        }
      }
    }
    run.detail("exact", nanos[0] / 1e3 / POSITIONS / QUERIES, "µs");
    run.detail("ignoring case", nanos[1] / 1e3 / POSITIONS / QUERIES, "µs");
    run.figure("ignore_case_vs_exact", (double) nanos[1] / nanos[0]);
  }

  private static long count(ArrayWindow window, byte[] pattern, boolean ignoreCase) {
    Match match = Match.pattern(List.of(Literal.of(pattern)));
    Query query = Query.of(ignoreCase ? match.ignoringCase() : match).withLimit(0);
    long[] count = {0};
    new QueryRun(new CompiledQuery(query, Framing.LINES, LIMITS), window, null)
        .advance(
            new Slice(new IndexStats(), Long.MAX_VALUE),
            "key",
            "id",
            null,
            answer -> count[0] = answer.count());
    return count[0];
  }

  /**
   * Converts to lower case as Latin-1. That is enough, because the corpus has no letters with case
   * outside ASCII.
   */
  private static byte[] lower(byte[] text) {
    return new String(text, ISO_8859_1).toLowerCase(Locale.ROOT).getBytes(ISO_8859_1);
  }
}
