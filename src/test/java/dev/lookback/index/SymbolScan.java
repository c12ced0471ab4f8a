package dev.lookback.index;

import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A brute-force search, which gives tests the expected answer. */
public final class SymbolScan {
  private SymbolScan() {}

  /**
   * Returns the offsets of the occurrences that lie wholly in {@code [from, to)}, ascending. The
   * symbol {@code text[0]} has the offset {@code base}.
   */
  public static long[] find(long[] text, long base, long from, long to, long[] pattern) {
    int length = pattern.length;
    return IntStream.rangeClosed((int) (from - base), (int) (to - base) - length)
        .filter(at -> Arrays.equals(text, at, at + length, pattern, 0, length))
        .mapToLong(at -> base + at)
        .toArray();
  }

  /** Pulls all offsets and sorts them. */
  public static long[] sorted(PrimitiveIterator.OfLong offsets) {
    LongStream.Builder all = LongStream.builder();
    offsets.forEachRemaining(all);
    return all.build().sorted().toArray();
  }
}
