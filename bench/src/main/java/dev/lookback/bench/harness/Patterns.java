package dev.lookback.bench.harness;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Draws the literal patterns of the benchmarks: from 4 to 200 bytes long, present and absent. */
public final class Patterns {
  public static final int SHORTEST = 4;
  private static final int LONGEST = 200;

  private Patterns() {}

  /**
   * Draws a pattern from {@code text[from, to)}, which has at least {@link #SHORTEST} bytes.
   * Lengths are even on a logarithmic scale. Half the patterns have one byte replaced by a
   * printable one, which makes nearly all of those absent.
   */
  public static byte[] draw(byte[] text, int from, int to, RandomGenerator random) {
    int longest = Math.min(LONGEST, to - from);
    int length =
        (int) Math.round(SHORTEST * Math.pow((double) longest / SHORTEST, random.nextDouble()));
    int start = random.nextInt(from, to - length + 1);
    byte[] pattern = Arrays.copyOfRange(text, start, start + length);
    if (random.nextBoolean()) {
      pattern[random.nextInt(length)] = (byte) random.nextInt('!', '~' + 1);
    }
    return pattern;
  }
}
