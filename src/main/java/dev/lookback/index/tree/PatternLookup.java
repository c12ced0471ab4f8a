package dev.lookback.index.tree;

import dev.lookback.index.filter.CandidateStrings;
import dev.lookback.index.filter.GramFilter;
import dev.lookback.index.scan.Spellings;
import java.util.ArrayDeque;
import java.util.List;

/**
 * Finds a whole pattern in many trees over bytes at once.
 *
 * <p>A pattern is a row of pieces, each with one or more spellings. The trees' filters rule out
 * nearly all ways to spell it, and the few that remain are looked up as exact strings. Where too
 * many remain, as in text of random case, each tree is walked along the spellings that it holds.
 */
public final class PatternLookup {
  /** Receives what a search finds. */
  public interface Sink {
    /** Takes the leaves, never none, at which a spelling of {@code length} bytes stands. */
    void accept(int tree, int from, int to, int length);
  }

  private record Branch(int pieces, Locus locus) {}

  private PatternLookup() {}

  /** Reports, in any order, the leaves of every spelling in {@code trees[0, to)}. */
  public static void find(SuffixTree[] trees, int to, Spellings pattern, Sink sink) {
    for (int end = to; end > 0; ) {
      end = findInLast(trees, end, pattern, Long.SIZE, sink);
    }
  }

  /**
   * Like {@link #find}, but from the last tree back, and only until it has met {@code enough} whose
   * filters allow the pattern. Returns the first tree that it has dealt with, at least one.
   */
  public static int findInLast(
      SuffixTree[] trees, int to, Spellings pattern, int enough, Sink sink) {
    int first = Math.max(0, to - Long.SIZE);
    GramFilter[] filters = new GramFilter[to - first];
    for (int i = 0; i < filters.length; i++) {
      filters[i] = trees[first + i].filter;
    }
    List<CandidateStrings.Candidate> candidates = CandidateStrings.allowedBy(filters, pattern);
    if (candidates == null) {
      for (int tree = first; tree < to; tree++) {
        walk(trees[tree], tree, pattern, sink);
      }
      return first;
    }
    long allowed = 0;
    for (CandidateStrings.Candidate candidate : candidates) {
      allowed |= candidate.texts();
    }
    int skipped = 0;
    for (; Long.bitCount(allowed) > enough; allowed &= allowed - 1) {
      skipped = Long.numberOfTrailingZeros(allowed) + 1;
    }
    for (CandidateStrings.Candidate candidate : candidates) {
      lookUp(trees, first, candidate.texts() & allowed, candidate.string(), sink);
    }
    return first + skipped;
  }

  private static void lookUp(SuffixTree[] trees, int first, long mask, byte[] string, Sink sink) {
    SuffixTree[] chosen = new SuffixTree[Long.bitCount(mask)];
    long rest = mask;
    for (int i = 0; i < chosen.length; i++, rest &= rest - 1) {
      chosen[i] = trees[first + Long.numberOfTrailingZeros(rest)];
    }
    int[] ranges = new SuffixArraySearch(chosen, string).find();
    rest = mask;
    for (int i = 0; i < ranges.length; i += 2, rest &= rest - 1) {
      if (ranges[i] < ranges[i + 1]) {
        sink.accept(
            first + Long.numberOfTrailingZeros(rest), ranges[i], ranges[i + 1], string.length);
      }
    }
  }

  private static void walk(SuffixTree tree, int number, Spellings pattern, Sink sink) {
    ArrayDeque<Branch> open = new ArrayDeque<>();
    open.push(new Branch(0, tree.root()));
    while (!open.isEmpty()) {
      Branch branch = open.pop();
      Locus reached = branch.locus();
      if (branch.pieces() == pattern.pieces().size()) {
        sink.accept(number, reached.from(), reached.to(), reached.depth());
        continue;
      }
      for (byte[] alternative : pattern.pieces().get(branch.pieces())) {
        Locus locus = reached.copy();
        int read = 0;
        while (read < alternative.length && locus.step(alternative[read] & 0xFF)) {
          read++;
        }
        if (read == alternative.length) {
          open.push(new Branch(branch.pieces() + 1, locus));
        }
      }
    }
  }
}
