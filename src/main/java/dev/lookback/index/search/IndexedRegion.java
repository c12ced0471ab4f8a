package dev.lookback.index.search;

import dev.lookback.bytes.Prefetch;
import dev.lookback.index.tree.LeafWalk;
import dev.lookback.index.tree.SuffixTree;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;

/**
 * A region whose occurrences come from one suffix tree. They are held as ranges of the tree's
 * leaves, one range for each spelling that was found.
 */
final class IndexedRegion implements Region {
  /** Up to this many occurrences are simply listed and sorted, even for a newest-first visit. */
  private static final int FEW = 24;

  /**
   * The most occurrences that a newest-first visit picks one by one with range maxima. It then
   * lists the rest in bulk.
   */
  private static final int MAX_PICKED = 16 << 10;

  /**
   * When there is more than one occurrence per this many bytes, scanning the text is faster than
   * sorting the leaves, and needs far less memory.
   */
  private static final int DENSE_SPACING = 256;

  /** What listing and sorting one leaf costs, in units of work. */
  private static final int UNITS_PER_LISTED = 32;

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
   * Creates the region for the occurrences that start in {@code [from, until)}.
   *
   * @param number the tree's index among the trees of the search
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

  /**
   * Extends the region over the segment's seam (see {@link RangeSearch}). The caller must know that
   * no occurrence crosses the segment's end.
   */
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

  /**
   * Counts the occurrences. For a segment's own tree this includes those that start in the seam but
   * are short enough to end inside the segment, although they belong to the next region.
   */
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

  /**
   * Visits the occurrences that start before {@code end}. It gathers and sorts all of them first,
   * so stopping early saves little. Dense occurrences are found by scanning instead.
   */
  private boolean list(long end, boolean newestFirst, Occurrences.Visitor visitor) {
    return isDense()
        ? Region.visitAll(scansUpTo(end), newestFirst, visitor)
        : listUpTo(end).visit(newestFirst, visitor);
  }

  @Override
  public long estimateCost() {
    return leafCount * DENSE_SPACING;
  }

  @Override
  public List<Region> pieces() {
    return isDense() ? scansUpTo(until) : List.of(this);
  }

  @Override
  public OccurrenceBuffer list() {
    OccurrenceBuffer listed = leafCount == 0 ? OccurrenceBuffer.EMPTY : listUpTo(until);
    prefetchAround(listed);
    return listed;
  }

  /** Prefetches the text around each occurrence, because its record is about to be checked. */
  private void prefetchAround(OccurrenceBuffer listed) {
    byte[] text = tree.bytes();
    int sum = 0;
    for (int i = 0; i < listed.size(); i++) {
      int at = (int) (listed.offset(i) - origin);
      sum +=
          text[Math.max(0, at - Prefetch.CACHE_LINE)]
              + text[at]
              + text[Math.min(text.length - 1, at + Prefetch.CACHE_LINE)];
    }
    Prefetch.keep(sum);
  }

  private boolean isDense() {
    return leafCount > Math.max(MIN_DENSE_LEAVES, tree.length() / DENSE_SPACING);
  }

  private List<Region> scansUpTo(long end) {
    List<Region> scans = new ArrayList<>();
    ScannedRegion.cover(search, from, end, from, scans);
    return scans;
  }

  private OccurrenceBuffer listUpTo(long end) {
    OccurrenceBuffer occurrences = new OccurrenceBuffer(origin);
    // A walk skips the leaves outside the region, but is slower for each of the others.
    boolean isMostOfTree = !acrossBoundary && end - from > tree.length() / 2;
    for (Leaves leaves : ranges) {
      if (isMostOfTree) {
        long startsBelow = Math.min(end, search.to - leaves.length + 1);
        for (int leaf = leaves.first; leaf < leaves.last; leaf++) {
          long offset = origin + tree.suffixAt(leaf);
          if (offset >= from && offset < startsBelow) {
            occurrences.add(offset, leaves.length);
          }
        }
        search.stats.spend(leaves.last - leaves.first);
      } else {
        for (LeafWalk walk = walk(leaves, end); walk.hasNext(); ) {
          occurrences.add(walk.nextLong(), leaves.length);
        }
      }
    }
    search.stats.spendOutsideIndex((long) UNITS_PER_LISTED * occurrences.size());
    return occurrences;
  }

  /**
   * Visits the occurrences from the newest back without sorting them all. Each step takes the
   * newest occurrence of all leaf ranges, and splits its range around it. If the visitor keeps
   * asking for more, the rest is left to {@link #list}.
   */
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

  /** The newest occurrence in a range of leaves. Candidates sort newest first. */
  private record Candidate(Leaves leaves, int leaf, long offset) implements Comparable<Candidate> {
    @Override
    public int compareTo(Candidate other) {
      return offset != other.offset
          ? Long.compare(other.offset, offset)
          : Integer.compare(other.leaves.length, leaves.length);
    }
  }
}
