package dev.lookback.index.filter;

import dev.lookback.bytes.Utf8;
import dev.lookback.bytes.Words;
import dev.lookback.index.text.TextBlock;

/**
 * The grams of one chunk of a stream: a Bloom filter with one hash function and a bit for each
 * byte, up to 2<sup>15</sup>. Longer chunks need no more, because they repeat their grams. It
 * ignores ASCII case, so one filter serves both kinds of search. {@link GramProbe} asks it.
 *
 * <p>Snapshots hold these filters, so a change to {@link #hash} is a change of the state format.
 *
 * @param start the stream offset of the chunk's first byte
 * @param head the chunk's first four bytes, with which the grams across its start are worked out
 * @param tail its last four bytes, for the grams across its end
 * @param words the bits, a power of two of them
 */
public record ChunkFilter(
    long start, int length, int head, int tail, boolean isAscii, long[] words) {
  static final int HASH_BITS = 15;

  /**
   * Setting these bits turns A to Z into a to z. Other bytes that it merges only cost precision.
   */
  static final int CASE_BITS = 0x20202020;

  /** Returns the filter of a chunk. */
  public static ChunkFilter of(TextBlock chunk) {
    byte[] bytes = chunk.bytes();
    int length = chunk.length();
    int bits = Math.max(Long.SIZE, Math.min(1 << HASH_BITS, Integer.highestOneBit(length)));
    long[] words = new long[bits / Long.SIZE];
    for (int at = 0; at <= length - GramFilter.GRAM; at++) {
      int hash = hash(Words.intAt(bytes, at));
      words[(hash >>> 6) & (words.length - 1)] |= 1L << hash;
    }
    boolean hasGram = length >= GramFilter.GRAM;
    return new ChunkFilter(
        chunk.start(),
        length,
        hasGram ? Words.intAt(bytes, 0) : 0,
        hasGram ? Words.intAt(bytes, length - GramFilter.GRAM) : 0,
        Utf8.isAscii(bytes, 0, length),
        words);
  }

  /**
   * Returns a filter that knows only the four bytes at an offset, and rules nothing out after them.
   */
  public static ChunkFilter ofHead(long start, int head) {
    return new ChunkFilter(start, GramFilter.GRAM, head, head, false, new long[] {-1});
  }

  /** Returns the stream offset after the chunk's last byte. */
  public long end() {
    return start + length;
  }

  static int hash(int gram) {
    return ((gram | CASE_BITS) * 0x9E3779B1) >>> (Integer.SIZE - HASH_BITS);
  }

  boolean has(int hash) {
    return (words[(hash >>> 6) & (words.length - 1)] & (1L << hash)) != 0;
  }
}
