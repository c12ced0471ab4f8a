package dev.lookback.index.sort;

import java.util.ArrayList;
import java.util.List;

/**
 * Working arrays, identified by number, that are reused from one build to the next. A later build
 * then allocates nothing but its tree.
 */
public final class ScratchArrays {
  private final List<int[]> arrays = new ArrayList<>();
  private final List<byte[]> texts = new ArrayList<>();
  private long[] longs = PaddedText.NO_LONGS;

  /**
   * Returns the most heap that arrays with a total of {@code ints} requested entries can take,
   * including their slack.
   */
  public static long maxBytes(long ints) {
    return (ints + ints / 8) * Integer.BYTES;
  }

  /** Returns the array of that number, with at least {@code length} entries of any content. */
  public int[] ints(int number, int length) {
    while (arrays.size() <= number) {
      arrays.add(PaddedText.NO_INTS);
    }
    if (arrays.get(number).length < length) {
      arrays.set(number, new int[withSlack(length)]);
    }
    return arrays.get(number);
  }

  /** Returns the text of that number, with room for {@code length} symbols of four bytes. */
  PackedText text(int number, int length) {
    while (texts.size() <= number) {
      texts.add(PaddedText.NO_BYTES);
    }
    int bytes = Math.toIntExact((long) length * Integer.BYTES + PaddedText.PADDING);
    if (texts.get(number).length < bytes) {
      texts.set(number, new byte[withSlack(bytes)]);
    }
    return new PackedText(texts.get(number), Integer.BYTES);
  }

  /** Returns the one array of longs, with at least {@code length} entries of any content. */
  long[] longs(int length) {
    if (longs.length < length) {
      longs = new long[length];
    }
    return longs;
  }

  /**
   * Adds an eighth to a length, so that the next build, which needs about as much, can reuse the
   * array.
   */
  private static int withSlack(int length) {
    return (int) Math.min(Integer.MAX_VALUE - 8, length * 9L / 8);
  }
}
