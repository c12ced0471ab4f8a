package dev.lookback.index.tree;

/**
 * The four-byte strings of a text, hashed to one bit each: it may hold one too many, never one too
 * few. Strings that differ only in ASCII case share a word, so that trying them costs one cache
 * miss together.
 */
final class GramFilter {
  static final int GRAM = Integer.BYTES;

  /** Holds everything: for texts too short to need a filter, and for longs. */
  static final GramFilter FULL = new GramFilter(new long[] {-1});

  private static final int CASE_BITS = 0x20202020;

  /** Beyond this, a text has far fewer distinct strings than bytes, and the filter stays cached. */
  private static final int MAX_WORDS = 1 << 16;

  private final long[] words;

  private GramFilter(long[] words) {
    this.words = words;
  }

  /** Plans the filter of a text of at least 64 bytes. */
  static GramFilter plan(Schedule schedule, Text text) {
    GramFilter filter = new GramFilter(new long[wordCount(text.length())]);
    schedule.loop(text.length() - GRAM + 1, (from, to) -> filter.add(text.bytes(), from, to));
    return filter;
  }

  static long maxBytes(int length) {
    return (long) wordCount(length) * Long.BYTES;
  }

  private static int wordCount(int length) {
    return Math.min(MAX_WORDS, Integer.highestOneBit(length / Long.SIZE));
  }

  /** Returns the word's number in the high half, and the bit's in the lowest six bits. */
  static long hash(int gram) {
    long folded = (gram | CASE_BITS) * 0x9E3779B97F4A7C15L;
    // The product gathers the four case bits in the top four.
    int cases = (((gram & CASE_BITS) >>> 5) * 0x10204080) >>> 28;
    return (folded >>> 16 & -Long.SIZE) | ((folded >>> 42 ^ cases) & (Long.SIZE - 1));
  }

  private void add(byte[] bytes, int from, int to) {
    for (int position = from; position < to; position++) {
      long hash = hash((int) (Text.wordAt(bytes, position) >>> Integer.SIZE));
      words[(int) (hash >>> Integer.SIZE) & (words.length - 1)] |= 1L << hash;
    }
  }

  /** Returns 1 if the text may hold the string of that hash, else 0. */
  long bit(long hash) {
    return words[(int) (hash >>> Integer.SIZE) & (words.length - 1)] >>> hash & 1;
  }

  long ramBytesUsed() {
    return words.length == 1 ? 0 : (long) words.length * Long.BYTES;
  }
}
