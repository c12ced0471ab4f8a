package dev.lookback.index.search;

import dev.lookback.index.tree.LeafWalk;
import dev.lookback.index.tree.SuffixTree;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;

/** The occurrences that one tree answers for, as ranges of its leaves. */
final class IndexedRegion implements Region {
  /** Up to this many occurrences are sorted outright. */
  private static final int FEW = 24;

  /** The most occurrences that are picked by range maxima before the rest is listed in bulk. */
  private static final int MAX_PICKED = 16 << 10;

  /** With an occurrence every so many bytes, a scan beats sorting and needs far less memory. */
  private static final int DENSE_SPACING = 64;

  private static final int MIN_DENSE_LEAVES = 1 << 10;

  final SuffixTree tree;
  private final RangeSearch search;
  private final int number;
  private final long origin;
  private final long from;

  private final boolean acrossBoundary;

  private long until;
  private List<Leaves> ranges = List.of();
  private long leafCount;

  /**
   * Creates the part for the occurrences that start in {@code [from, until)}.
   *
   * @param number its place among the search's trees
   * @param origin the offset of the tree's first symbol
   * @param acrossBoundary whether this is a boundary tree, with its boundary at {@code until}
   */
  IndexedRegion(
      RangeSearch search,
      int number,
      SuffixTree tree,
      long origin,
      long from,
      long until,
      boolean acrossBoundary) {
    this.search = search;
    this.number = number;
    this.tree = tree;
    this.origin = origin;
    this.from = from;
    this.until = until;
    this.acrossBoundary = acrossBoundary;
  }

  /** Takes in the segment's seam, once it is known that no occurrence reaches out of it. */
  void extendTo(long segmentEnd) {
    until = segmentEnd;
  }

  void addLeaves(int first, int last, int length) {
    if (ranges.isEmpty()) {
      ranges = new ArrayList<>(2);
    }
    ranges.add(new Leaves(first, last, length));
    leafCount += last - first;
  }

  /** A segment's tree also counts the short occurrences that lie wholly in its seam. */
  @Override
  public long count() {
    long count = 0;
    for (int i = 0; i < ranges.size(); i++) {
      Leaves leaves = ranges.get(i);
      if (acrossBoundary) {
        count += walk(leaves, until).count();
      } else if (from == origin && origin + tree.length() <= search.to) {
        count += leaves.last - leaves.first;
      } else {
        int end = position(search.to - leaves.length + 1);
        count += tree.count(leaves.first, leaves.last, position(from), end);
        search.stats.spend(leaves.last - leaves.first);
      }
    }
    return count;
  }

  @Override
  public boolean visit(boolean newestFirst, Occurrences.Visitor visitor) {
    search.descendFor(number);
    if (leafCount == 0) {
      return true;
    }
    return (newestFirst && leafCount > FEW && !acrossBoundary)
        ? pickNewest(visitor)
        : list(until, newestFirst, visitor);
  }

  /** Visits the occurrences that start below {@code end}, at a cost that covers them all. */
  private boolean list(long end, boolean newestFirst, Occurrences.Visitor visitor) {
    if (leafCount > Math.max(MIN_DENSE_LEAVES, tree.length() / DENSE_SPACING)) {
      List<Region> scans = new ArrayList<>();
      ScannedRegion.cover(search, from, end, from, scans);
      return Region.visitAll(scans, newestFirst, visitor);
    }
    OccurrenceBuffer occurrences = new OccurrenceBuffer(origin);
    for (Leaves leaves : ranges) {
      for (LeafWalk walk = walk(leaves, end); walk.hasNext(); ) {
        occurrences.add(walk.nextLong(), leaves.length);
      }
    }
    return occurrences.visit(newestFirst, visitor);
  }

  /** Takes the newest occurrence of any range, and splits that range around it. */
  private boolean pickNewest(Occurrences.Visitor visitor) {
    PriorityQueue<Candidate> candidates = new PriorityQueue<>();
    for (Leaves leaves : ranges) {
      offer(leaves.first, leaves.last, leaves.length, candidates);
    }
    for (int picked = 0; !candidates.isEmpty(); picked++) {
      Candidate best = candidates.poll();
      Leaves leaves = best.leaves;
      if (best.offset < until
          && best.offset + leaves.length <= search.to
          && !visitor.visit(best.offset, leaves.length)) {
        return false;
      }
      if (picked == Math.min(MAX_PICKED, FEW + leafCount / 8)) {
        return list(
            Math.min(until, best.offset + 1),
            true,
            (offset, length) ->
                (offset == best.offset && length >= leaves.length)
                    || visitor.visit(offset, length));
      }
      offer(leaves.first, best.leaf, leaves.length, candidates);
      offer(best.leaf + 1, leaves.last, leaves.length, candidates);
    }
    return true;
  }

  private void offer(int first, int last, int length, PriorityQueue<Candidate> candidates) {
    if (first < last) {
      int leaf = tree.maxLeaf(first, last);
      long offset = origin + tree.suffixAt(leaf);
      search.stats.spend(1);
      if (offset >= from) {
        candidates.add(new Candidate(new Leaves(first, last, length), leaf, offset));
      }
    }
  }

  private LeafWalk walk(Leaves leaves, long end) {
    long startsBelow = Math.min(end, search.to - leaves.length + 1);
    return new LeafWalk(search.stats, tree, origin, acrossBoundary)
        .over(leaves.first, leaves.last, leaves.length, from, startsBelow);
  }

  private int position(long offset) {
    return (int) Math.max(0, Math.min(tree.length(), offset - origin));
  }

  /** The leaves {@code [first, last)}, which are occurrences of one length. */
  private record Leaves(int first, int last, int length) {}

  /** The newest occurrence among some leaves. The newer of two candidates comes first. */
  private record Candidate(Leaves leaves, int leaf, long offset) implements Comparable<Candidate> {
    @Override
    public int compareTo(Candidate other) {
      return offset != other.offset
          ? Long.compare(other.offset, offset)
          : Integer.compare(other.leaves.length, leaves.length);
    }
  }
}
