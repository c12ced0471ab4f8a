package dev.lookback.bench.paper;

import dev.lookback.bench.harness.Run;
import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Checks an answer against a plain scan. */
final class WindowScan {
  private WindowScan() {}

  static void check(
      byte[] text, long from, long to, byte[] pattern, PrimitiveIterator.OfLong occurrences) {
    int length = pattern.length;
    LongStream.Builder found = LongStream.builder();
    occurrences.forEachRemaining(found);
    Run.checkAnswer(
        "offsets",
        IntStream.rangeClosed((int) from, (int) to - length)
            .filter(at -> Arrays.equals(text, at, at + length, pattern, 0, length))
            .asLongStream()
            .boxed()
            .toList(),
        found.build().sorted().boxed().toList());
  }
}
