package dev.lookback.index.filter;

import dev.lookback.bytes.Words;
import dev.lookback.index.scan.Spellings;
import java.util.List;

/**
 * The four-byte strings of a text, hashed to one bit each: it may hold one too many, never one too
 * few. Strings that differ only in ASCII case share a word, so that trying them costs one cache
 * miss together.
 */
public final class GramFilter {
  static final int GRAM = Integer.BYTES;

  /** Holds everything: for texts too short to need a filter, and for longs. */
  public static final GramFilter FULL = new GramFilter(new long[] {-1});

  private static final int CASE_BITS = 0x20202020;

  /** Beyond this, a text has far fewer distinct strings than bytes, and the filter stays cached. */
  private static final int MAX_WORDS = 1 << 16;

  /** So many leaves are skipped together if the first and the last begin with the same gram. */
  private static final int RUN = 16;

  private final long[] words;
  private int lastGram;

  private GramFilter(long[] words) {
    this.words = words;
  }

  /** Creates the filter of an empty text that may grow to about {@code length}, at least 64. */
  public GramFilter(int length) {
    this(new long[wordCount(length)]);
  }

  /** Returns the heap of the bits for a text of that length: about one a byte. */
  public static long bytesFor(int length) {
    return (long) wordCount(length) * Long.BYTES;
  }

  private static int wordCount(int length) {
    return Math.min(MAX_WORDS, Integer.highestOneBit(length / (Long.SIZE * 3 / 4)));
  }

  /** Appends {@code bytes[from, to)} to the text. */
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

  /** Adds the grams at which some leaves begin. Sorted, equal ones stand together. */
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
