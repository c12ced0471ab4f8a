package dev.lookback.index.tree;

import java.util.ArrayList;
import java.util.List;

/** Numbered arrays that outlive a build, so that the next one allocates nothing but its tree. */
final class Scratch {
  private final List<int[]> arrays = new ArrayList<>();

  /** Returns the heap that arrays of {@code ints} entries in all can come to take. */
  static long maxBytes(long ints) {
    return (ints + ints / 8) * Integer.BYTES;
  }

  /** Returns the array of that number, with at least {@code length} entries of any content. */
  int[] ints(int number, int length) {
    while (arrays.size() <= number) {
      arrays.add(Text.NO_INTS);
    }
    if (arrays.get(number).length < length) {
      // The slack spares the next text, which needs about as much, an allocation of its own.
      arrays.set(number, new int[(int) Math.min(Integer.MAX_VALUE - 8, length * 9L / 8)]);
    }
    return arrays.get(number);
  }

  long ramBytesUsed() {
    long bytes = 0;
    for (int[] array : arrays) {
      bytes += (long) array.length * Integer.BYTES;
    }
    return bytes;
  }
}
