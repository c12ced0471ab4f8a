package dev.lookback.bench.index;

import dev.lookback.bench.harness.Run;
import dev.lookback.bench.peer.DivSufSort;
import dev.lookback.index.tree.SuffixTree;
import dev.lookback.index.tree.TreeBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;
import org.openjdk.jmh.runner.RunnerException;

/**
 * Compares the time to build the complete trees of 1 MiB segments with the time that libdivsufsort
 * takes to build only their suffix arrays.
 */
@State(Scope.Benchmark)
public class BuildVsDivSufSort {
  private static final int SEGMENT = 1 << 20;

  /** About one pass over the log corpus. */
  private static final int TEXT = 28 * SEGMENT;

  @Param("")
  String data = "";

  @Param BenchText kind = BenchText.LOGS;

  private final TreeBuilder builder = new TreeBuilder(SEGMENT, 0);
  private byte[] text = {};
  private DivSufSort peer = new DivSufSort(new byte[SEGMENT], SEGMENT);

  /** Runs both sides and reports their ratio, or says that the peer is missing. */
  public static void compare(Run run, BenchText kind) throws RunnerException {
    String figure = kind.figure("build_vs_divsufsort");
    if (!DivSufSort.isInstalled()) {
      System.err.println("  no " + figure + ": install libdivsufsort (Debian: libdivsufsort3)");
      return;
    }
    run.figure(figure, Jmh.ratio(run, BuildVsDivSufSort.class, "tree", "divsufsort", kind, TEXT));
  }

  @Setup
  public void load() throws IOException {
    text = kind.feed(Path.of(data), TEXT).bytes();
    peer = new DivSufSort(text, SEGMENT);
  }

  @Benchmark
  public void tree(Blackhole sink) {
    for (int offset = 0; offset < TEXT; offset += SEGMENT) {
      sink.consume(build(offset));
    }
  }

  @Benchmark
  public void divsufsort() {
    for (int offset = 0; offset < TEXT; offset += SEGMENT) {
      peer.sort(offset);
    }
  }

  @TearDown
  public void check() {
    for (int offset = 0; offset < TEXT; offset += 4 * SEGMENT) {
      peer.sort(offset);
      int[] leaves = IntStream.range(0, SEGMENT).map(build(offset)::suffixAt).toArray();
      Run.checkAnswer("the first wrong leaf", -1, Arrays.mismatch(peer.suffixArray(), leaves));
    }
  }

  private SuffixTree build(int offset) {
    builder.startBytes(
        (from, into, at, length) -> System.arraycopy(text, (int) from, into, at, length),
        offset,
        SEGMENT,
        0);
    builder.work(Long.MAX_VALUE);
    return builder.take();
  }
}
