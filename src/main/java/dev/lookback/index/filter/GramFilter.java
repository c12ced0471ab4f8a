package dev.lookback.index.filter;

import dev.lookback.bytes.Words;
import dev.lookback.index.scan.Spellings;
import java.util.List;

/**
 * A Bloom filter, with one hash function, of a text's <em>grams</em>: its substrings of four bytes.
 * It may report a gram that the text lacks, but never misses one that the text has. Grams that
 * differ only in ASCII case have their bits in the same {@code long}, so testing all of them costs
 * one cache miss.
 */
public final class GramFilter {
  static final int GRAM = Integer.BYTES;

  /**
   * The filter that rules nothing out. It is used for texts too short to need a filter, and for
   * texts of longs.
   */
  public static final GramFilter FULL = new GramFilter(new long[] {-1});

  private static final int CASE_BITS = 0x20202020;

  /**
   * The largest filter, in longs. A text long enough to reach it has far fewer distinct grams than
   * bytes, and a filter of this size stays in the processor's cache.
   */
  private static final int MAX_WORDS = 1 << 16;

  /**
   * {@link #addLeaves} takes leaves in runs of this length. If the first and last of a run begin
   * with the same gram, so do those between, and they are skipped.
   */
  private static final int RUN = 16;

  private final long[] words;
  private int lastGram;

  private GramFilter(long[] words) {
    this.words = words;
  }

  /**
   * Creates an empty filter for a text of up to about {@code length} bytes. The length must be at
   * least 64.
   */
  public GramFilter(int length) {
    this(new long[wordCount(length)]);
  }

  /**
   * Returns the bytes that the filter of a text of that length takes: about one bit per byte of
   * text, up to a fixed maximum.
   */
  public static long bytesFor(int length) {
    return (long) wordCount(length) * Long.BYTES;
  }

  private static int wordCount(int length) {
    return Math.min(MAX_WORDS, Integer.highestOneBit(length / (Long.SIZE * 3 / 4)));
  }

  /** Adds the grams that result from appending {@code bytes[from, to)} to the text. */
  public void extend(byte[] bytes, int from, int to) {
    int gram = lastGram;
    for (int i = from; i < to; i++) {
      gram = append(gram, bytes[i]);
      add(gram);
    }
    lastGram = gram;
  }

  /** Returns false only if the text holds no spelling of the pattern. */
  public boolean mayHold(Spellings pattern) {
    List<CandidateStrings.Candidate> candidates =
        CandidateStrings.allowedBy(new GramFilter[] {this}, pattern);
    return candidates == null || !candidates.isEmpty();
  }

  /**
   * Adds the first gram of each suffix in {@code suffixes[from, to)}. The suffixes must be sorted,
   * so that those with the same first gram are adjacent.
   */
  public void addLeaves(byte[] text, int[] suffixes, int from, int to) {
    for (int first = from; first < to; first += RUN) {
      int last = Math.min(first + RUN, to) - 1;
      int gram = Words.intAt(text, suffixes[last]);
      add(gram);
      if (Words.intAt(text, suffixes[first]) != gram) {
        for (int leaf = first; leaf < last; leaf++) {
          add(Words.intAt(text, suffixes[leaf]));
        }
      }
    }
  }

  private void add(int gram) {
    words[wordOf(gram)] |= 1L << bitOf(gram);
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

  public long ramBytesUsed() {
    return words.length == 1 ? 0 : (long) words.length * Long.BYTES;
  }
}
