package dev.lookback.index.filter;

import dev.lookback.bytes.Words;
import dev.lookback.index.scan.Spellings;
import dev.lookback.index.sort.PaddedText;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lists the spellings of a pattern that may occur in any of up to 64 texts, according to the texts'
 * {@link GramFilter}s. A set of texts is a bit mask, in which bit i is the text of filter i.
 */
public final class CandidateStrings {
  /** For an exact pattern, about this many grams are tested, spread evenly over its length. */
  private static final int EXACT_PROBES = 4;

  /** The listing gives up after trying this many prefixes per piece of the pattern. */
  private static final int MAX_TRIES_PER_PIECE = 32;

  /** The listing also gives up once it has found more than this many complete spellings. */
  private static final int MAX_SPELLINGS = 16;

  /** A complete spelling, and the mask of the texts that may contain it. */
  public record Candidate(byte[] string, long texts) {}

  /**
   * One way to spell the first pieces of a pattern.
   *
   * @param pieces how many pieces it covers
   * @param last the alternative chosen for the last of them
   * @param length its length in bytes
   * @param gram its last four bytes
   * @param texts the mask of the texts that may contain it
   */
  private record Prefix(int pieces, byte[] last, int length, int gram, long texts) {}

  private CandidateStrings() {}

  /**
   * Returns the spellings that at least one filter allows, or null if there are too many to list.
   */
  public static @Nullable List<Candidate> allowedBy(GramFilter[] filters, Spellings pattern) {
    long all = -1L >>> -filters.length;
    return pattern.isExact()
        ? exact(filters, all, pattern.pieces().get(0).get(0))
        : varied(filters, all, pattern);
  }

  private static List<Candidate> exact(GramFilter[] filters, long all, byte[] string) {
    long texts = all;
    int stride = Math.max(GramFilter.GRAM, string.length / EXACT_PROBES);
    for (int end = string.length; end >= GramFilter.GRAM; end -= stride) {
      texts = allowing(filters, texts, Words.intAt(string, end - GramFilter.GRAM));
    }
    return texts == 0 ? List.of() : List.of(new Candidate(string, texts));
  }

  private static @Nullable List<Candidate> varied(
      GramFilter[] filters, long all, Spellings pattern) {
    List<Candidate> candidates = new ArrayList<>();
    ArrayDeque<Prefix> open = new ArrayDeque<>();
    open.push(new Prefix(0, PaddedText.NO_BYTES, 0, 0, all));
    // The search is depth-first, so when a prefix is popped, the buffer already holds all its
    // pieces but the last.
    byte[] buffer = new byte[pattern.maxLength()];
    for (long tries = (long) MAX_TRIES_PER_PIECE * pattern.pieces().size();
        !open.isEmpty();
        tries--) {
      if (tries == 0 || candidates.size() > MAX_SPELLINGS) {
        return null;
      }
      Prefix prefix = open.pop();
      byte[] last = prefix.last();
      System.arraycopy(last, 0, buffer, prefix.length() - last.length, last.length);
      if (prefix.pieces() == pattern.pieces().size()) {
        candidates.add(new Candidate(Arrays.copyOf(buffer, prefix.length()), prefix.texts()));
        continue;
      }
      for (byte[] alternative : pattern.pieces().get(prefix.pieces())) {
        int length = prefix.length();
        int gram = prefix.gram();
        long texts = prefix.texts();
        for (int i = 0; i < alternative.length && texts != 0; i++) {
          gram = GramFilter.append(gram, alternative[i]);
          if (++length >= GramFilter.GRAM) {
            texts = allowing(filters, texts, gram);
          }
        }
        if (texts != 0) {
          open.push(new Prefix(prefix.pieces() + 1, alternative, length, gram, texts));
        }
      }
    }
    return candidates;
  }

  /** Returns those of the texts that may hold the gram. */
  private static long allowing(GramFilter[] filters, long texts, int gram) {
    long allowed = 0;
    for (long rest = texts; rest != 0; rest &= rest - 1) {
      int text = Long.numberOfTrailingZeros(rest);
      allowed |= filters[text].bit(gram) << text;
    }
    return allowed;
  }
}
