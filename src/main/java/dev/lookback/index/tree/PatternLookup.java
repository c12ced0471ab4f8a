package dev.lookback.index.tree;

import dev.lookback.index.filter.CandidateStrings;
import dev.lookback.index.filter.GramFilter;
import dev.lookback.index.scan.Spellings;
import java.util.ArrayDeque;
import java.util.List;

/**
 * Finds a whole pattern in many trees over bytes at once.
 *
 * <p>A pattern can have many {@link Spellings}. The trees' gram filters rule out nearly all of
 * them, and the few that remain are looked up as exact strings. Where too many remain, as in text
 * of random case, the lookup instead walks down each tree, following every spelling that the tree
 * contains.
 */
public final class PatternLookup {
  /** Receives what a search finds. */
  public interface Sink {
    /**
     * Receives the leaves {@code [from, to)} of the tree with the index {@code tree}, whose
     * suffixes begin with one spelling of {@code length} bytes. The range is never empty.
     */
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
   * Like {@link #find}, but searches only the last trees of {@code trees[0, to)}: at least one and
   * at most 64. It goes back only far enough to search {@code enough} trees whose filters allow the
   * pattern. If the filters allow too many spellings to list, {@code enough} is ignored.
   *
   * @return the index of the first tree that was searched or ruled out; those before it remain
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
