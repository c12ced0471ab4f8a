package dev.lookback.bytes;

/**
 * Brings memory into the processor's cache before it is needed. Java has no instruction for that,
 * but in a short loop of reads the processor waits for many cache misses at once.
 */
public final class Prefetch {
  public static final int CACHE_LINE = 64;

  /** Written to by any thread and never read. It keeps the compiler from dropping the reads. */
  @SuppressWarnings("UnusedVariable")
  private static int unused;

  private Prefetch() {}

  public static void all(byte[] bytes) {
    int sum = 0;
    for (int at = 0; at < bytes.length; at += CACHE_LINE) {
      sum += bytes[at];
    }
    keep(sum);
  }

  public static void all(int[] values) {
    int sum = 0;
    for (int at = 0; at < values.length; at += CACHE_LINE / Integer.BYTES) {
      sum += values[at];
    }
    keep(sum);
  }

  public static void all(long[] values) {
    long sum = 0;
    for (int at = 0; at < values.length; at += CACHE_LINE / Long.BYTES) {
      sum += values[at];
    }
    keep((int) sum);
  }

  /** Takes the sum of what a caller's own loop has read. */
  public static void keep(int sum) {
    if (sum == Integer.MIN_VALUE) {
      unused = sum;
    }
  }
}
