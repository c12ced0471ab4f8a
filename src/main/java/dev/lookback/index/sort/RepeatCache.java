package dev.lookback.index.sort;

import dev.lookback.bytes.Words;
import java.util.Arrays;

/**
 * Recognises short substrings of a text that equal one it was given earlier. It is a direct-mapped
 * cache, so a lookup takes constant time and may overlook a repeat. It never reports a false one.
 */
final class RepeatCache {
  private static final int MAX_BYTES = 2 * Long.BYTES;
  private static final int MAX_SLOTS = 1 << 15;
  private static final int SLOT = 3;

  /** At {@code 2 * n}, the masks that keep the first n bytes of two words. */
  private static final long[] MASKS = new long[2 * MAX_BYTES + 2];

  static {
    for (int bytes = 1; bytes <= MAX_BYTES; bytes++) {
      long partial = -1L >>> (-bytes * Byte.SIZE);
      MASKS[2 * bytes] = bytes < Long.BYTES ? partial : -1;
      MASKS[2 * bytes + 1] = bytes > Long.BYTES ? partial : 0;
    }
  }

  private final byte[] bytes;
  private final int width;
  private final int slotMask;

  /**
   * Three longs for each slot. The first two hold a substring's bytes. The third has its length in
   * symbols in the high half (0 if the slot is empty), and its position in the low half.
   */
  private final long[] entries;

  /**
   * Creates a cache sized for that many substrings, and adds a loop that clears it to {@code
   * loops}.
   */
  RepeatCache(ResumableLoops loops, ScratchArrays scratch, PackedText text, int substrings) {
    bytes = text.bytes();
    width = text.width();
    slotMask = slots(substrings) - 1;
    entries = scratch.longs(SLOT * slots(substrings));
    loops.loop(slotMask + 1, (from, to) -> Arrays.fill(entries, SLOT * from, SLOT * to, 0));
  }

  static int maxScratchInts(int substrings) {
    return 2 * SLOT * slots(substrings);
  }

  private static int slots(int substrings) {
    return Math.min(MAX_SLOTS, Integer.highestOneBit(substrings / 2 + 1));
  }

  /**
   * Returns the position of an earlier substring that equals the {@code span} symbols at {@code
   * position}. If the cache knows none, it returns {@code position} itself.
   */
  int original(int position, int span) {
    int spanBytes = span * width;
    if (spanBytes > MAX_BYTES) {
      return position;
    }
    long first = Words.longAt(bytes, position * width) & MASKS[2 * spanBytes];
    long second = Words.longAt(bytes, position * width + Long.BYTES) & MASKS[2 * spanBytes + 1];
    long hash = (first + Long.rotateLeft(second, 29)) * 0x9E3779B97F4A7C15L;
    int slot = SLOT * ((int) (hash >>> 48) & slotMask);
    long earlier = entries[slot + 2];
    if (entries[slot] == first && entries[slot + 1] == second && earlier >>> 32 == span) {
      return (int) earlier;
    }
    entries[slot] = first;
    entries[slot + 1] = second;
    entries[slot + 2] = ((long) span << 32) | position;
    return position;
  }
}
