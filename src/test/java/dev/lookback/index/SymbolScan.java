package dev.lookback.index;

import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The right answer. */
public final class SymbolScan {
  private SymbolScan() {}

  /** Returns the offsets in {@code [from, to)} of a text whose first symbol is at {@code base}. */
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
