package dev.lookback.index.sort;

import java.util.Arrays;

/**
 * The two sweeps of {@link InducedSort} over the suffix array of one text. They start from some LMS
 * suffixes, placed at the ends of their buckets. A suffix <em>induces</em> its predecessor, the
 * suffix that starts one position earlier, by putting it in the next free entry of its bucket. The
 * first sweep goes left to right and induces L suffixes. The second goes right to left and induces
 * S suffixes.
 *
 * <p>An entry of 0 is either empty or the suffix at position 0. The two need not be told apart,
 * because that suffix has no predecessor. An entry's sign bit is set if its predecessor has type S.
 */
final class InductionSweeps {
  private static final int AFTER_S = Integer.MIN_VALUE;

  /**
   * When the array is mostly empty, a sweep skips this many empty entries with one vector
   * comparison.
   */
  private static final int STRETCH = 64;

  private static final int[] EMPTY_STRETCH = new int[STRETCH];

  /** A longer text mostly misses the processor's cache, so the sweeps prefetch it. */
  private static final int CACHED_BYTES = 2 << 20;

  private final PackedText text;
  private final int length;
  private final int[] suffixes;

  /** For each symbol, the next entry to fill in its bucket. */
  private final int[] cursors;

  private int gathered;

  /** Keeps the JIT from dropping the reads of {@link #prefetch}. */
  @SuppressWarnings("UnusedVariable")
  private int prefetched;

  InductionSweeps(PackedText text, int length, int[] suffixes, int[] cursors) {
    this.text = text;
    this.length = length;
    this.suffixes = suffixes;
    this.cursors = cursors;
  }

  /** Returns how many entries {@link #gather} has moved to the front. */
  int gathered() {
    return gathered;
  }

  /** Puts an LMS suffix at the end of its bucket. */
  void seed(int position) {
    suffixes[--cursors[text.get(position)]] = position;
  }

  /** Moves sorted LMS suffixes from {@code [from, to)} to the ends of their buckets, last first. */
  void seedSorted(int from, int to) {
    for (int end = to; end > from; end -= STRETCH / 2) {
      int start = Math.max(from, end - STRETCH / 2);
      int symbol = text.get(suffixes[start]);
      if (symbol == text.get(suffixes[end - 1])) {
        cursors[symbol] -= end - start;
        System.arraycopy(suffixes, start, suffixes, cursors[symbol], end - start);
        Arrays.fill(suffixes, start, Math.min(end, cursors[symbol]), 0);
      } else {
        for (int i = end - 1; i >= start; i--) {
          int position = suffixes[i];
          suffixes[i] = 0;
          seed(position);
        }
      }
    }
  }

  /**
   * Places the last suffix, before the first sweep. A sentinel would induce it, but this sort has
   * none.
   */
  void placeLast() {
    int symbol = text.get(length - 1);
    suffixes[cursors[symbol]++] = (length - 1) | ((text.get(length - 2) - symbol) & AFTER_S);
  }

  /**
   * Runs the first sweep over {@code [from, to)}, left to right. A width of 1 is passed as a
   * constant, which makes the loop faster for bytes.
   */
  void induceL(int from, int to) {
    prefetch(from, to, 0);
    if (text.width() == 1) {
      sweepL(from, to, 1, -1);
    } else {
      sweepL(from, to, text.width(), -1);
    }
  }

  /** Runs the second sweep over {@code [from, to)}, right to left. */
  void induceS(int from, int to) {
    prefetch(from, to, AFTER_S);
    if (text.width() == 1) {
      sweepS(from, to, 1, -1);
    } else {
      sweepS(from, to, text.width(), -1);
    }
  }

  /** Like {@link #induceL}, but empties each entry that has induced its predecessor. */
  void consumeL(int from, int to) {
    for (int start = from; start < to; start += STRETCH) {
      int end = Math.min(to, start + STRETCH);
      if (!isEmpty(start, end)) {
        sweepL(start, end, text.width(), 0);
      }
    }
  }

  /** Like {@link #induceS}, but leaves only the LMS suffixes. */
  void consumeS(int from, int to) {
    for (int end = to; end > from; end -= STRETCH) {
      int start = Math.max(from, end - STRETCH);
      if (!isEmpty(start, end)) {
        sweepS(start, end, text.width(), 0);
      }
    }
  }

  /** Moves the non-empty entries of {@code [from, to)} to the front of the array, in order. */
  void gather(int from, int to) {
    int count = gathered;
    for (int start = from; start < to; start += STRETCH) {
      int end = Math.min(to, start + STRETCH);
      if (!isEmpty(start, end)) {
        for (int i = start; i < end; i++) {
          int position = suffixes[i];
          suffixes[count] = position;
          count += -position >>> 31;
        }
      }
    }
    gathered = count;
  }

  /**
   * Reads the text that a sweep over {@code [from, to)} is about to need, to bring it into the
   * cache. This loop is short enough for many cache misses to overlap.
   */
  private void prefetch(int from, int to, int flag) {
    if ((long) length * text.width() > CACHED_BYTES) {
      byte[] bytes = text.bytes();
      int width = text.width();
      int sum = 0;
      for (int i = from; i < to; i++) {
        int entry = suffixes[i] ^ flag;
        sum += bytes[(entry & ~(entry >> 31)) * width];
      }
      prefetched += sum;
    }
  }

  private boolean isEmpty(int from, int to) {
    return Arrays.equals(suffixes, from, to, EMPTY_STRETCH, 0, to - from);
  }

  private void sweepL(int from, int to, int width, int keep) {
    int[] suffixes = this.suffixes;
    int[] cursors = this.cursors;
    byte[] bytes = text.bytes();
    for (int i = from; i < to; i++) {
      int entry = suffixes[i];
      if (entry > 0) {
        if (keep == 0) {
          suffixes[i] = 0;
        }
        int position = entry - 1;
        int symbol = PackedText.get(bytes, width, position);
        int flag =
            position == 0 ? 0 : (PackedText.get(bytes, width, position - 1) - symbol) & AFTER_S;
        suffixes[cursors[symbol]++] = position | flag;
      }
    }
  }

  private void sweepS(int from, int to, int width, int keep) {
    int[] suffixes = this.suffixes;
    int[] cursors = this.cursors;
    byte[] bytes = text.bytes();
    for (int i = to - 1; i >= from; i--) {
      int entry = suffixes[i];
      if (entry < 0) {
        suffixes[i] = entry & ~AFTER_S & keep;
        int position = (entry & ~AFTER_S) - 1;
        int symbol = PackedText.get(bytes, width, position);
        int flag =
            position == 0 ? 0 : (PackedText.get(bytes, width, position - 1) - symbol - 1) & AFTER_S;
        suffixes[--cursors[symbol]] = position | flag;
      }
    }
  }
}
