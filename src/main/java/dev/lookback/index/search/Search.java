package dev.lookback.index.search;

import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.segment.Hierarchy;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.Workshop;
import dev.lookback.index.text.TextBlock;
import dev.lookback.index.text.TextSource;
import dev.lookback.index.tree.SuffixTree;
import dev.lookback.index.tree.TreeSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One search of a byte stream for a needle that is known whole.
 *
 * <p>The range is cut into parts by where an occurrence starts. A segment's tree answers for all of
 * the segment but its <em>seam</em>, the last few bytes, from which an occurrence may reach into
 * the text beyond. A boundary tree answers for a seam if there is one; other seams and the text
 * without trees are scanned. Descents and scans wait until they are needed.
 */
final class Search implements Occurrences, TextSource {
  /** A visit from the newest on first descends this many trees that may hold the pattern. */
  private static final int FIRST_BATCH = 2;

  final Needle needle;
  final Workshop workshop;
  final long to;

  /** How far an occurrence can reach beyond its first byte. */
  final int reach;

  /** The start of the leftmost stretch that has been scanned; {@link #to} if there is none. */
  long scannedFrom;

  private final TextSource text;
  private final Segment[] segments;
  private int segmentCount;
  private final List<Part> parts;
  private final List<TreePart> treeParts;
  private final SuffixTree[] trees;

  /** The trees from this number on have been descended. */
  private int descendedFrom;

  /** The segment at which the latest look for a block ended. Looks mostly move by one. */
  private int nearSegment;

  private byte[] buffer = {};
  private long count = -1;

  Search(
      Hierarchy hierarchy,
      TextSource text,
      TailFilter tailFilter,
      Needle needle,
      long from,
      long to) {
    this.needle = needle;
    this.workshop = hierarchy.workshop;
    this.text = text;
    this.to = to;
    this.scannedFrom = to;
    this.reach = Math.max(0, needle.maxLength() - 1);
    this.segments = new Segment[hierarchy.segments().length];
    long indexed = 0;
    for (Segment segment : hierarchy.segments()) {
      long overlap = Math.min(to, segment.end()) - Math.max(from, segment.start());
      if (overlap > reach) {
        segments[segmentCount++] = segment;
        segment.lease().touch();
        indexed += overlap;
      }
    }
    workshop.bytesSearchedByTrees += indexed;
    workshop.bytesScanned += to - from - indexed;
    parts = new ArrayList<>(2 * segmentCount + 2);
    treeParts = new ArrayList<>(segmentCount);
    cut(from, tailFilter);
    trees = new SuffixTree[treeParts.size()];
    Arrays.setAll(trees, i -> treeParts.get(i).tree);
    descendedFrom = trees.length;
  }

  private void cut(long from, TailFilter tailFilter) {
    boolean[] inNeedle = bytesOfNeedle();
    long next = from;
    long countedUpTo = from;
    for (int i = 0; i < segmentCount; i++) {
      Segment segment = segments[i];
      long start = Math.max(from, segment.start());
      SuffixTree across = segment.boundaryTree();
      if (across != null
          && next < start
          && next >= Math.max(segment.boundaryStart(), start - reach)
          && needle instanceof ExactNeedle) {
        addTree(across, segment.boundaryStart(), next, start, true);
      } else {
        ScanPart.cover(this, next, start, countedUpTo, parts);
      }
      boolean closed = i + 1 < segmentCount && nothingCrosses(segment, segments[i + 1], inNeedle);
      next = segment.end() >= to ? to : segment.end() - (closed ? 0 : reach);
      countedUpTo = segment.end();
      addTree(segment.tree(), segment.start(), start, next, false);
    }
    boolean barren =
        segmentCount > 0
            && countedUpTo < to
            && tailFilter.rulesOut(needle, text, countedUpTo, to, workshop);
    ScanPart.cover(this, next, barren ? countedUpTo : to, countedUpTo, parts);
  }

  private boolean[] bytesOfNeedle() {
    boolean[] present = new boolean[segmentCount > 1 ? 256 : 0];
    for (int i = 0; i < needle.patterns().size() && segmentCount > 1; i++) {
      for (byte[][] piece : needle.patterns().get(i)) {
        for (byte[] spelling : piece) {
          for (byte symbol : spelling) {
            present[symbol & 0xff] = true;
          }
        }
      }
    }
    return present;
  }

  /** Tells from the two bytes at a boundary, which mostly suffice, that its seam needs no scan. */
  private static boolean nothingCrosses(Segment left, Segment right, boolean[] inNeedle) {
    return left.end() == right.start()
        && !(inNeedle[left.tree().bytes()[(int) left.length() - 1] & 0xff]
            && inNeedle[right.tree().bytes()[0] & 0xff]);
  }

  private void addTree(SuffixTree tree, long origin, long from, long until, boolean across) {
    TreePart part = new TreePart(this, treeParts.size(), tree, origin, from, until, across);
    parts.add(part);
    treeParts.add(part);
  }

  /** Makes sure that a part has its leaves. The first to ask is the newest. */
  void descendFor(int number) {
    if (number >= descendedFrom) {
      return;
    }
    if (descendedFrom == trees.length && needle.patterns().size() == 1) {
      byte[][][] pattern = needle.patterns().get(0);
      descendedFrom =
          TreeSearch.findInLast(trees, trees.length, pattern, FIRST_BATCH, this::addLeaves);
      workshop.spend((trees.length - descendedFrom) * (reach + 1L));
    }
    if (number < descendedFrom) {
      descendRest();
    }
  }

  private void descendRest() {
    for (byte[][][] pattern : needle.patterns()) {
      TreeSearch.find(trees, descendedFrom, pattern, this::addLeaves);
      workshop.spend(descendedFrom * (reach + 1L));
    }
    descendedFrom = 0;
  }

  private void addLeaves(int tree, int first, int last, int length) {
    treeParts.get(tree).addLeaves(first, last, length);
  }

  @Override
  public long count() {
    if (count < 0) {
      descendRest();
      long sum = 0;
      for (Part part : parts) {
        sum += part.count();
      }
      count = sum;
    }
    return count;
  }

  @Override
  public void oldestFirst(Visitor visitor) {
    descendRest();
    Part.visitAll(parts, false, visitor);
  }

  @Override
  public void newestFirst(Visitor visitor) {
    Part.visitAll(parts, true, visitor);
  }

  /** Prefers a tree's copy of the text, since the stream's own may have to be fetched. */
  @Override
  public TextBlock blockAt(long offset) {
    while (nearSegment > 0 && offset < segments[nearSegment - 1].end()) {
      nearSegment--;
    }
    while (nearSegment < segmentCount && offset >= segments[nearSegment].end()) {
      nearSegment++;
    }
    if (nearSegment < segmentCount && offset >= segments[nearSegment].start()) {
      Segment segment = segments[nearSegment];
      return new TextBlock(segment.tree().bytes(), segment.start(), (int) segment.length());
    }
    return text.blockAt(offset);
  }

  /** Returns a copy of the text that is valid until the next call. */
  TextBlock joined(long offset, int length) {
    if (buffer.length < length) {
      buffer = new byte[length];
    }
    read(offset, buffer, 0, length);
    return new TextBlock(buffer, offset, length);
  }
}
