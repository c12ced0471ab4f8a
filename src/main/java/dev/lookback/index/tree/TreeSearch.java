package dev.lookback.index.tree;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds a whole pattern in many trees over bytes at once.
 *
 * <p>A pattern is a row of pieces, each with one or more spellings. The trees' filters rule out
 * nearly all ways to spell it, and the few that remain are looked up as exact strings. Where too
 * many remain, as in text of random case, each tree is walked along the spellings that it holds.
 */
public final class TreeSearch {
  /** An exact string asks the filters about this many of its grams, spread over its length. */
  private static final int EXACT_PROBES = 4;

  /** The filters are given up after this many tries a piece, or this many whole spellings. */
  private static final int MAX_TRIES_PER_PIECE = 32;

  private static final int MAX_SPELLINGS = 16;

  /** Receives what a search finds. */
  public interface Sink {
    /** Takes the leaves, never none, at which a spelling of {@code length} bytes stands. */
    void accept(int tree, int from, int to, int length);
  }

  /** A pattern's first pieces, spelled one way, and the trees whose filters allow it. */
  private record Spelling(int pieces, byte[] last, int length, int gram, long trees) {}

  private record Candidate(byte[] string, long trees) {}

  private record Branch(int pieces, Locus locus) {}

  private TreeSearch() {}

  /**
   * Reports, in any order, the leaves of every spelling in {@code trees[from, to)}.
   *
   * @param pattern {@code [i][j]} is the j-th spelling of the i-th piece; none is empty
   */
  public static void find(SuffixTree[] trees, int from, int to, byte[][][] pattern, Sink sink) {
    for (int first = from; first < to; first += Long.SIZE) {
      int count = Math.min(Long.SIZE, to - first);
      long all = -1L >>> -count;
      if (pattern.length == 1 && pattern[0].length == 1) {
        findExact(trees, first, all, pattern[0][0], sink);
      } else if (!findFiltered(trees, first, all, pattern, sink)) {
        for (int tree = first; tree < first + count; tree++) {
          walk(trees[tree], tree, pattern, sink);
        }
      }
    }
  }

  private static void findExact(SuffixTree[] trees, int first, long all, byte[] string, Sink sink) {
    long allowed = all;
    int stride = Math.max(GramFilter.GRAM, string.length / EXACT_PROBES);
    for (int end = string.length; end >= GramFilter.GRAM; end -= stride) {
      int gram = 0;
      for (int i = end - GramFilter.GRAM; i < end; i++) {
        gram = GramFilter.append(gram, string[i]);
      }
      allowed = allowing(trees, first, allowed, gram);
    }
    lookUp(trees, first, allowed, string, sink);
  }

  /** Returns false, having reported nothing, if the filters leave too many spellings. */
  private static boolean findFiltered(
      SuffixTree[] trees, int first, long all, byte[][][] pattern, Sink sink) {
    List<Candidate> candidates = new ArrayList<>();
    ArrayDeque<Spelling> open = new ArrayDeque<>();
    open.push(new Spelling(0, Text.NO_BYTES, 0, 0, all));
    // Depth first, so the buffer always holds the pieces before the one that is popped.
    byte[] buffer = new byte[maxLength(pattern)];
    for (long tries = (long) MAX_TRIES_PER_PIECE * pattern.length; !open.isEmpty(); tries--) {
      if (tries == 0 || candidates.size() > MAX_SPELLINGS) {
        return false;
      }
      Spelling spelling = open.pop();
      byte[] last = spelling.last();
      System.arraycopy(last, 0, buffer, spelling.length() - last.length, last.length);
      if (spelling.pieces() == pattern.length) {
        candidates.add(new Candidate(Arrays.copyOf(buffer, spelling.length()), spelling.trees()));
        continue;
      }
      for (byte[] piece : pattern[spelling.pieces()]) {
        int length = spelling.length();
        int gram = spelling.gram();
        long allowed = spelling.trees();
        for (int i = 0; i < piece.length && allowed != 0; i++) {
          gram = GramFilter.append(gram, piece[i]);
          if (++length >= GramFilter.GRAM) {
            allowed = allowing(trees, first, allowed, gram);
          }
        }
        if (allowed != 0) {
          open.push(new Spelling(spelling.pieces() + 1, piece, length, gram, allowed));
        }
      }
    }
    for (Candidate candidate : candidates) {
      lookUp(trees, first, candidate.trees(), candidate.string(), sink);
    }
    return true;
  }

  private static void lookUp(SuffixTree[] trees, int first, long mask, byte[] string, Sink sink) {
    SuffixTree[] chosen = new SuffixTree[Long.bitCount(mask)];
    long rest = mask;
    for (int i = 0; i < chosen.length; i++, rest &= rest - 1) {
      chosen[i] = trees[first + Long.numberOfTrailingZeros(rest)];
    }
    int[] ranges = new Bisection(chosen, string).find();
    rest = mask;
    for (int i = 0; i < ranges.length; i += 2, rest &= rest - 1) {
      if (ranges[i] < ranges[i + 1]) {
        sink.accept(
            first + Long.numberOfTrailingZeros(rest), ranges[i], ranges[i + 1], string.length);
      }
    }
  }

  private static int maxLength(byte[][][] pattern) {
    int length = 0;
    for (byte[][] spellings : pattern) {
      int longest = 0;
      for (byte[] spelling : spellings) {
        longest = Math.max(longest, spelling.length);
      }
      length += longest;
    }
    return length;
  }

  /** Returns those of the trees in {@code mask} that may hold the gram. */
  private static long allowing(SuffixTree[] trees, int first, long mask, int gram) {
    long allowed = 0;
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      int bit = Long.numberOfTrailingZeros(rest);
      allowed |= trees[first + bit].filter.bit(gram) << bit;
    }
    return allowed;
  }

  private static void walk(SuffixTree tree, int number, byte[][][] pattern, Sink sink) {
    ArrayDeque<Branch> open = new ArrayDeque<>();
    open.push(new Branch(0, tree.root()));
    while (!open.isEmpty()) {
      Branch branch = open.pop();
      Locus reached = branch.locus();
      if (branch.pieces() == pattern.length) {
        sink.accept(number, reached.from(), reached.to(), reached.depth());
        continue;
      }
      for (byte[] piece : pattern[branch.pieces()]) {
        Locus locus = reached.copy();
        int read = 0;
        while (read < piece.length && locus.step(piece[read] & 0xFF)) {
          read++;
        }
        if (read == piece.length) {
          open.push(new Branch(branch.pieces() + 1, locus));
        }
      }
    }
  }
}
