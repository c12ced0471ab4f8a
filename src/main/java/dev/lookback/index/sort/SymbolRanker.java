package dev.lookback.index.sort;

import java.util.Arrays;

/**
 * Replaces the k distinct symbols of a text by the ranks 0 to k - 1, in linear time. The suffix
 * sort needs a small alphabet, because it has a bucket for each symbol.
 *
 * <p>Bytes keep their order. Longs are numbered as they first appear, through a universal hash
 * function (multiply-shift); should its chains grow long, a radix sort ranks them instead.
 */
public final class SymbolRanker {
  private static final int MAX_PROBES_PER_SYMBOL = 8;
  private static final int DIGIT_BITS = 4;
  private static final int RADIX = 1 << DIGIT_BITS;

  public static final int MAX_UNITS_PER_BYTE = 2;

  /**
   * The worst-case work per symbol: 4 units to clear the hash table and to begin and end the radix
   * sort, the probes, and three loops for each digit. One of the three has RADIX iterations, which
   * is less than one per symbol, because only texts of more than RADIX symbols are ranked.
   */
  public static final int MAX_UNITS_PER_LONG =
      4 + MAX_PROBES_PER_SYMBOL + 3 * Long.SIZE / DIGIT_BITS;

  private final ResumableLoops loops;
  private final ScratchArrays scratch;
  private final PaddedText text;
  private final PackedText ranks;
  private int alphabet;

  // A chained hash table of the first position of each distinct symbol. Positions are stored plus
  // one, so that 0 ends a chain.
  private int[] heads = PaddedText.NO_INTS;
  private int[] links = PaddedText.NO_INTS;
  private int position;
  private int candidate = -1;
  private long probes;

  public SymbolRanker(ResumableLoops loops, ScratchArrays scratch, PaddedText text) {
    this.loops = loops;
    this.scratch = scratch;
    this.text = text;
    this.ranks = scratch.text(0, text.length());
  }

  public static long maxScratchInts(int length, boolean longs) {
    return (longs ? 4L * length : length) + PaddedText.PADDING;
  }

  /**
   * Returns the text with each symbol replaced by its rank. It is valid once the loops have run.
   */
  public PackedText ranks() {
    return ranks;
  }

  /** Returns the number of distinct symbols. It is valid once the loops have run. */
  public int alphabet() {
    return alphabet;
  }

  /**
   * Plans the ranking of bytes. It keeps the values that occur in a set of 256 bits, and so needs
   * no loop over all 256 values.
   */
  public void planBytes() {
    long[] present = new long[4];
    loops.loop(
        text.length(),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            int symbol = text.bytes()[i] & 0xFF;
            present[symbol >> 6] |= 1L << symbol;
          }
        });
    loops.loop(
        text.length(),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            ranks.set(i, countBelow(present, text.bytes()[i] & 0xFF));
            alphabet = Math.max(alphabet, ranks.get(i) + 1);
          }
        });
  }

  private static int countBelow(long[] set, int symbol) {
    int count = Long.bitCount(set[symbol >> 6] & ((1L << symbol) - 1));
    for (int word = 0; word < symbol >> 6; word++) {
      count += Long.bitCount(set[word]);
    }
    return count;
  }

  /**
   * Plans the ranking of longs. The {@code multiplier} chooses the hash function and must be odd.
   */
  public void planLongs(long multiplier) {
    int bits = Integer.SIZE - Integer.numberOfLeadingZeros(text.length() - 1);
    heads = scratch.ints(0, 1 << bits);
    links = scratch.ints(1, text.length());
    loops.loop(1 << bits, (from, to) -> Arrays.fill(heads, from, to, 0));
    loops.openLoop(limit -> probe(limit, multiplier, Long.SIZE - bits));
    loops.then(
        () -> {
          if (position < text.length()) {
            planRadixSort();
          }
        });
  }

  private int probe(int limit, long multiplier, int shift) {
    long[] symbols = text.longs();
    int allowed = (int) Math.min(limit, (long) MAX_PROBES_PER_SYMBOL * symbols.length - probes);
    int ran = 0;
    for (; ran < allowed && position < symbols.length; ran++) {
      int bucket = (int) ((symbols[position] * multiplier) >>> shift);
      int link = candidate < 0 ? heads[bucket] : links[candidate];
      candidate = link - 1;
      if (link == 0) {
        links[position] = heads[bucket];
        heads[bucket] = position + 1;
        ranks.set(position++, alphabet++);
      } else if (symbols[candidate] == symbols[position]) {
        ranks.set(position++, ranks.get(candidate));
        candidate = -1;
      }
    }
    probes += ran;
    return ran;
  }

  /**
   * Plans the ranking by radix sort, for when hashing has used up its probes. The positions are
   * sorted back and forth between the two arrays of the abandoned hash table.
   */
  private void planRadixSort() {
    int[] order = heads;
    loops.loop(
        text.length(),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            order[i] = i;
          }
        });
    for (int shift = 0; shift < Long.SIZE; shift += 2 * DIGIT_BITS) {
      planDigit(shift, order, links);
      planDigit(shift + DIGIT_BITS, links, order);
    }
    alphabet = 0;
    loops.loop(
        text.length(),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            if (i == 0 || text.longs()[order[i]] != text.longs()[order[i - 1]]) {
              alphabet++;
            }
            ranks.set(order[i], alphabet - 1);
          }
        });
  }

  private void planDigit(int shift, int[] source, int[] target) {
    int[] starts = new int[RADIX + 1];
    loops.loop(
        text.length(),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            starts[digit(i, shift) + 1]++;
          }
        });
    loops.loop(
        RADIX,
        (from, to) -> {
          for (int digit = from; digit < to; digit++) {
            starts[digit + 1] += starts[digit];
          }
        });
    loops.loop(
        text.length(),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            target[starts[digit(source[i], shift)]++] = source[i];
          }
        });
  }

  private int digit(int at, int shift) {
    return (int) (text.longs()[at] >>> shift) & (RADIX - 1);
  }
}
