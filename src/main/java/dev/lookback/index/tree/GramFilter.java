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
    return Math.min(MAX_WORDS, Integer.highestOneBit(length / (Long.SIZE * 3 / 4)));
  }

  private void add(byte[] text, int from, int to) {
    for (int position = from; position < to; position++) {
      int gram = (int) PackedText.word(text, position);
      words[wordOf(gram)] |= 1L << bitOf(gram);
    }
  }

  /** Returns a gram without its first byte and with a new last one. */
  static int append(int gram, byte next) {
    return (gram >>> Byte.SIZE) | (next << 24);
  }

  /** Returns 1 if the text may hold the gram, else 0. */
  long bit(int gram) {
    return (words[wordOf(gram)] >>> bitOf(gram)) & 1;
  }

  private int wordOf(int gram) {
    return (int) (((gram | CASE_BITS) * 0x9E3779B97F4A7C15L) >>> 48) & (words.length - 1);
  }

  private static int bitOf(int gram) {
    return (gram * 0x85EBCA6B) >>> 26;
  }

  long ramBytesUsed() {
    return words.length == 1 ? 0 : (long) words.length * Long.BYTES;
  }
}
