package dev.lookback.index.engine;

import dev.lookback.index.tree.SuffixTree;
import java.util.ArrayList;
import java.util.List;

/**
 * One search of a byte stream for a needle that is known whole.
 *
 * <p>The range is cut into parts by where an occurrence starts. A segment's tree answers for all of
 * the segment but its <em>seam</em>, the last few bytes, from which an occurrence may reach into
 * the text beyond. A boundary tree answers for a seam if there is one; other seams and the text
 * without trees are scanned. Trees are descended at once, and scans wait until they are needed.
 */
final class Search implements Occurrences, TextSource {
  final Needle needle;
  final Workshop workshop;
  final long to;

  /** How far an occurrence can reach beyond its first byte. */
  final int reach;

  private final TextSource text;
  private final Segment[] segments;
  private int segmentCount;
  private final List<Part> parts;
  private byte[] buffer = {};
  private long count = -1;

  Search(Hierarchy hierarchy, TextSource text, Needle needle, long from, long to) {
    this.needle = needle;
    this.workshop = hierarchy.workshop;
    this.text = text;
    this.to = to;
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
    descend(cut(from));
  }

  /** Fills {@link #parts}, and returns those that trees answer. */
  private List<TreePart> cut(long from) {
    List<TreePart> treeParts = new ArrayList<>(segmentCount);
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
        add(new TreePart(this, across, segment.boundaryStart(), next, start, true), treeParts);
      } else {
        ScanPart.cover(this, next, start, countedUpTo, parts);
      }
      next = segment.end() >= to ? to : segment.end() - reach;
      countedUpTo = segment.end();
      add(new TreePart(this, segment.tree(), segment.start(), start, next, false), treeParts);
    }
    ScanPart.cover(this, next, to, countedUpTo, parts);
    return treeParts;
  }

  private void add(TreePart part, List<TreePart> treeParts) {
    parts.add(part);
    treeParts.add(part);
  }

  private void descend(List<TreePart> treeParts) {
    if (treeParts.isEmpty()) {
      return;
    }
    SuffixTree[] trees = new SuffixTree[treeParts.size()];
    for (int i = 0; i < trees.length; i++) {
      trees[i] = treeParts.get(i).tree;
    }
    for (byte[][][] pattern : needle.patterns()) {
      workshop.treeSearch.find(
          trees,
          trees.length,
          pattern,
          (tree, first, last, length) -> treeParts.get(tree).addLeaves(first, last, length));
      workshop.spend(trees.length * (reach + 1L));
    }
  }

  @Override
  public long count() {
    if (count < 0) {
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
    Part.visitAll(parts, false, visitor);
  }

  @Override
  public void newestFirst(Visitor visitor) {
    Part.visitAll(parts, true, visitor);
  }

  /** Prefers a tree's copy of the text, since the stream's own may have to be fetched. */
  @Override
  public TextBlock blockAt(long offset) {
    int low = 0;
    int high = segmentCount;
    while (low < high) {
      int middle = (low + high) >>> 1;
      Segment segment = segments[middle];
      if (offset < segment.start()) {
        high = middle;
      } else if (offset >= segment.end()) {
        low = middle + 1;
      } else {
        return new TextBlock(segment.tree().bytes(), segment.start(), (int) segment.length());
      }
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
