package dev.lookback.index.scan;

import dev.lookback.bytes.Words;
import dev.lookback.index.scan.Needle.Sink;
import java.util.Arrays;

/**
 * Finds one literal in text that has no index. It uses three techniques.
 *
 * <ul>
 *   <li>A literal of 12 bytes or more is found by sampling. The scan reads one gram (a few bytes)
 *       of the text every {@code stride} bytes, and looks it up in a hash table of the literal's
 *       grams. The stride is short enough that every occurrence contains a whole sampled gram.
 *   <li>With a shorter literal or a short text, the scan tests sixteen positions at a time for the
 *       literal's first and last byte.
 *   <li>These two only find candidates, which are then compared with the literal. If that takes too
 *       many comparisons for the text scanned, as on periodic text, the scan switches to {@link
 *       Kmp}. The worst case is therefore linear.
 * </ul>
 */
public final class LiteralScan {
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  /**
   * The scan switches to KMP after comparing more than this many bytes per byte of text. Up to
   * that, comparing is faster, because it handles many bytes at a time.
   */
  private static final int COMPARED_PER_BYTE = 32;

  /** On a shorter text, building the table of grams costs more than sampling saves. */
  private static final int MIN_SAMPLED_TEXT = 512;

  /** With a shorter literal, the stride would be too short to beat {@link #scanByOuterBytes}. */
  private static final int MIN_SAMPLED_LITERAL = 12;

  private static final int MAX_STRIDE = 64;
  private static final int SLOT_BITS = 11;

  private static final int CASE_BIT = 0x20;

  private final byte[] literal;
  private final boolean ignoreCase;

  /** The literal's first eight bytes, and the case bits of those that match in either case. */
  private final long word;

  private final long letterBits;

  /**
   * Creates the scan for a literal, which must not be empty and must not change.
   *
   * @param ignoreCase whether to ignore ASCII case; if so, the literal must not contain A to Z
   */
  public LiteralScan(byte[] literal, boolean ignoreCase) {
    if (literal.length == 0) {
      throw new IllegalArgumentException("The pattern is empty");
    }
    this.literal = literal;
    this.ignoreCase = ignoreCase;
    byte[] first = Arrays.copyOf(literal, Long.BYTES);
    word = Words.longAt(first, 0);
    for (int i = 0; i < first.length; i++) {
      first[i] = (byte) (ignoreCase && first[i] >= 'a' && first[i] <= 'z' ? CASE_BIT : 0);
    }
    letterBits = Words.longAt(first, 0);
  }

  /** Reports, from left to right, every occurrence that lies wholly in {@code text[from, to)}. */
  public void scan(byte[] text, int from, int to, Sink sink) {
    if (literal.length >= MIN_SAMPLED_LITERAL && to - from - literal.length >= MIN_SAMPLED_TEXT) {
      scanBySamples(text, from, to, sink);
    } else {
      scanByOuterBytes(text, from, to, sink);
    }
  }

  /** Returns whether the literal occurs in {@code text[from, to)}. It is meant for one record. */
  public boolean occursIn(byte[] text, int from, int to) {
    int end = to - literal.length + 1;
    int at = nextCandidate(text, from, end);
    if (at >= end) {
      return false;
    }
    if (matchedAt(text, at) == literal.length) {
      return true;
    }
    boolean[] isFound = {false};
    scan(text, at + 1, to, (index, length) -> isFound[0] = true);
    return isFound[0];
  }

  private void scanBySamples(byte[] text, int from, int to, Sink sink) {
    int length = literal.length;
    int gram = Math.min(Long.BYTES, length / 3 + 1);
    int stride = Math.min(MAX_STRIDE, length - gram + 1);
    // The multiplier is shifted left so that only a word's gram, its first bytes, affects the hash.
    long multiplier = 0x9E3779B97F4A7C15L << (-gram * Byte.SIZE);
    long caseMask = ignoreCase ? ONES * CASE_BIT : 0;
    // A chained hash table of the positions of the literal's grams. A chain lists later positions
    // first, and stores each position plus one, so that 0 ends it.
    byte[] heads = new byte[1 << SLOT_BITS];
    byte[] links = new byte[stride + 1];
    byte[] padded = Arrays.copyOf(literal, stride + Long.BYTES);
    for (int place = 1; place <= stride; place++) {
      int slot = slot(padded, place - 1, caseMask, multiplier);
      links[place] = heads[slot];
      heads[slot] = (byte) place;
    }
    long firstWord = Words.longAt(literal, 0) | caseMask;
    long lastWord = Words.longAt(literal, length - Long.BYTES) | caseMask;
    boolean endsDecide = length <= 2 * Long.BYTES && !ignoreCase;
    long compared = 0;
    int end = to - length + 1;
    int sample = from + stride - 1;
    for (;
        (sample = nextSample(text, sample, end, stride, caseMask, multiplier, heads)) < end;
        sample += stride) {
      for (int place = heads[slot(text, sample, caseMask, multiplier)];
          place > 0;
          place = links[place]) {
        int at = sample - place + 1;
        if ((Words.longAt(text, at) | caseMask) != firstWord
            || (Words.longAt(text, at + length - Long.BYTES) | caseMask) != lastWord) {
          continue;
        }
        compared += endsDecide ? accept(at, sink) : compare(text, at, sink);
        if (compared > allowance(at - from)) {
          scanByAutomaton(text, at + 1, to, sink);
          return;
        }
      }
    }
    scanByOuterBytes(text, sample - stride + 1, to, sink);
  }

  /**
   * Returns the first sampled position, from {@code first} on, whose gram may be in the literal. If
   * there is none before {@code end}, returns the first sampled position at or after it.
   */
  private static int nextSample(
      byte[] text, int first, int end, int stride, long caseMask, long multiplier, byte[] heads) {
    int sample = first;
    // Four at a time: the JIT does not unroll a loop whose stride it does not know.
    while (sample < end - 3 * stride
        && (heads[slot(text, sample, caseMask, multiplier)]
                | heads[slot(text, sample + stride, caseMask, multiplier)]
                | heads[slot(text, sample + 2 * stride, caseMask, multiplier)]
                | heads[slot(text, sample + 3 * stride, caseMask, multiplier)])
            == 0) {
      sample += 4 * stride;
    }
    while (sample < end && heads[slot(text, sample, caseMask, multiplier)] == 0) {
      sample += stride;
    }
    return sample;
  }

  private static int slot(byte[] bytes, int index, long caseMask, long multiplier) {
    return (int)
        (((Words.longAt(bytes, index) | caseMask) * multiplier) >>> (Long.SIZE - SLOT_BITS));
  }

  /** Reports an occurrence if one begins at {@code at}, and returns the bytes compared. */
  private int compare(byte[] text, int at, Sink sink) {
    int matched = matchedAt(text, at);
    return matched == literal.length ? accept(at, sink) : matched;
  }

  /** Returns how many of the literal's first bytes the text has at {@code at}. */
  private int matchedAt(byte[] text, int at) {
    if (literal.length <= Long.BYTES && at <= text.length - Long.BYTES) {
      long differences = (Words.longAt(text, at) | letterBits) ^ word;
      return Math.min(literal.length, Long.numberOfTrailingZeros(differences) / Byte.SIZE);
    }
    if (!ignoreCase) {
      int mismatch = Arrays.mismatch(text, at, at + literal.length, literal, 0, literal.length);
      return mismatch < 0 ? literal.length : mismatch;
    }
    int matched = 0;
    while (matched < literal.length && fold(text[at + matched]) == literal[matched]) {
      matched++;
    }
    return matched;
  }

  private int fold(byte symbol) {
    return ignoreCase && symbol >= 'A' && symbol <= 'Z' ? symbol | CASE_BIT : symbol;
  }

  private int accept(int at, Sink sink) {
    sink.accept(at, literal.length);
    return literal.length;
  }

  private long allowance(int scanned) {
    return COMPARED_PER_BYTE * ((long) scanned + literal.length);
  }

  private void scanByOuterBytes(byte[] text, int from, int to, Sink sink) {
    int end = to - literal.length + 1;
    long compared = 0;
    for (int at = nextCandidate(text, from, end); at < end; at = nextCandidate(text, at + 1, end)) {
      compared += compare(text, at, sink);
      if (compared > allowance(at - from)) {
        scanByAutomaton(text, at + 1, to, sink);
        return;
      }
    }
  }

  /**
   * Returns the first position in {@code [from, end)} at which the literal's first and last byte
   * may match, or a position of at least {@code end} if there is none.
   */
  private int nextCandidate(byte[] text, int from, int end) {
    int last = literal.length - 1;
    long caseMask = ignoreCase ? ONES * CASE_BIT : 0;
    long firsts = ONES * (literal[0] & 0xff);
    long lasts = ONES * (literal[last] & 0xff);
    int at = from;
    // The words may reach past the range, which saves a record's last bytes the slow loop.
    for (int stop = Math.min(end, text.length - last - 2 * Long.BYTES + 1);
        at < stop;
        at += 2 * Long.BYTES) {
      long near =
          zeroBytes(
              ((Words.longAt(text, at) ^ firsts) | (Words.longAt(text, at + last) ^ lasts))
                  & ~caseMask);
      long far =
          zeroBytes(
              ((Words.longAt(text, at + Long.BYTES) ^ firsts)
                      | (Words.longAt(text, at + Long.BYTES + last) ^ lasts))
                  & ~caseMask);
      if ((near | far) != 0) {
        int nearBits = Long.numberOfTrailingZeros(near);
        return at
            + (nearBits + (nearBits / Long.SIZE) * Long.numberOfTrailingZeros(far)) / Byte.SIZE;
      }
    }
    while (at < end && (fold(text[at]) != literal[0] || fold(text[at + last]) != literal[last])) {
      at++;
    }
    return at;
  }

  /** Marks the lowest zero byte of a word by its high bit. Higher bytes may be marked wrongly. */
  private static long zeroBytes(long word) {
    return (word - ONES) & ~word & HIGH_BITS;
  }

  private void scanByAutomaton(byte[] text, int from, int to, Sink sink) {
    Kmp kmp = new Kmp(i -> literal[i], literal.length);
    while (!kmp.isPrepared()) {
      kmp.prepare();
    }
    for (int at = from; at < to; ) {
      if (kmp.offer(fold(text[at]))) {
        at++;
        if (kmp.isMatch()) {
          sink.accept(at - literal.length, literal.length);
        }
      }
    }
  }
}
