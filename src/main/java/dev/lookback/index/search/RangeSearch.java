package dev.lookback.index.search;

import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.cost.Slice;
import dev.lookback.index.filter.FilteredText;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.scan.Spellings;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.segment.SegmentTrees;
import dev.lookback.index.text.TextBlock;
import dev.lookback.index.text.TextSource;
import dev.lookback.index.tree.PatternLookup;
import dev.lookback.index.tree.SuffixTree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One search of a range of a byte stream, for a needle that is given whole rather than streamed.
 *
 * <p>The range is cut into regions, and an occurrence belongs to the region in which it starts. A
 * segment's index handles all of the segment except its <em>seam</em>: the last {@link #reach}
 * bytes, where an occurrence may start and then cross the segment's end. The next segment's
 * boundary tree, if it has one, handles the seam. Everything else is scanned. No tree is descended
 * and no text is scanned until a count or a visit needs it.
 */
final class RangeSearch implements Occurrences {
  /**
   * A newest-first visit begins with only this many trees, the newest whose filters allow the
   * pattern. The others are descended if the visitor gets that far.
   */
  private static final int FIRST_BATCH = 2;

  final Needle needle;
  final IndexStats stats;
  final long to;

  /** How far an occurrence can reach beyond its first byte. */
  final int reach;

  /** The start of the leftmost region that has been scanned; {@link #to} if there is none. */
  long scannedFrom;

  final CandidateText candidates;

  private final SegmentSet segmentSet;
  private final boolean hasChunkFilters;
  private final TextSource text;

  /** The segments whose trees take part, from left to right. */
  private final Segment[] segments;

  private int segmentCount;
  private final List<Region> regions;
  private final List<IndexedRegion> indexedRegions;
  private final SuffixTree[] trees;

  /** The trees at this index of {@link #trees} and above have been descended. */
  private int descendedFrom;

  /**
   * The index in {@link #segments} at which the last {@link #treeEndAt} ended. The next call starts
   * there, because it usually needs the same segment or a neighbour.
   */
  private int nearSegment;

  /** While the range is being cut into regions: the offset up to which that is done. */
  private long cutUpTo;

  /**
   * While the range is being cut into regions: the end of the last tree added. That tree counts the
   * occurrences that lie wholly in it, so the scan of its seam must not count them again.
   */
  private long countedUpTo;

  private long bytesWithTrees;
  private byte[] buffer = {};

  /** How many regions, from the left, have been added to {@link #count}. */
  private int countedRegions;

  private long count;

  /** How many regions, from the left, {@link #nextBatch} has begun. */
  private int listedRegions;

  private Iterator<Region> unlistedPieces = Collections.emptyIterator();

  RangeSearch(
      SegmentSet segmentSet,
      TextSource text,
      @Nullable FilteredText filters,
      TailFilter tailFilter,
      Needle needle,
      long from,
      long to) {
    this.segmentSet = segmentSet;
    this.hasChunkFilters = filters != null;
    this.candidates = new CandidateText(this, filters);
    this.needle = needle;
    this.stats = segmentSet.context().stats();
    this.text = text;
    this.to = to;
    this.scannedFrom = to;
    this.reach = Math.max(0, needle.maxLength() - 1);
    this.segments = new Segment[segmentSet.segments().length];
    regions = new ArrayList<>(2 * segments.length + 2);
    indexedRegions = new ArrayList<>(segments.length);
    cut(tailFilter, from);
    trees = new SuffixTree[indexedRegions.size()];
    Arrays.setAll(trees, i -> indexedRegions.get(i).tree);
    descendedFrom = trees.length;
  }

  private void cut(TailFilter tailFilter, long from) {
    cutUpTo = from;
    countedUpTo = from;
    boolean[] inNeedle = new boolean[256];
    needle.spellings().forEach(pattern -> pattern.markBytes(inNeedle));
    for (Segment segment : segmentSet.segments()) {
      bytesWithTrees += add(segment, from, inNeedle);
    }
    if (!hasChunkFilters) {
      stats.searched(bytesWithTrees, to - from - bytesWithTrees);
    }
    Segment tail =
        !hasChunkFilters && segmentCount > 0 && countedUpTo < to
            ? tailFilter.segmentOver(text, countedUpTo, to, segmentSet.context())
            : null;
    if (tail != null) {
      add(tail, from, inNeedle);
    }
    scanUpTo(to);
  }

  /**
   * Adds the regions up to a segment's seam, if the segment's index is of use to this search.
   * Returns how many bytes of the range its trees cover.
   */
  private long add(Segment segment, long from, boolean[] inNeedle) {
    long start = Math.max(from, segment.start());
    long overlap = Math.min(to, segment.end()) - start;
    if (overlap <= reach) {
      return 0;
    }
    long seam = segment.end() >= to ? to : segment.end() - reach;
    if (segment.index().rulesOut(needle)) {
      segment.lease().touch();
      scanUpTo(start);
      cutUpTo = seam;
      return 0;
    }
    SegmentTrees own = segment.index().trees();
    if (own == null) {
      return 0;
    }
    segment.lease().touch();
    SuffixTree boundaryTree = own.boundaryTree();
    if (segmentCount > 0 && nothingCrosses(segments[segmentCount - 1], segment, inNeedle)) {
      indexedRegions.get(indexedRegions.size() - 1).extendTo(start);
    } else if (boundaryTree != null
        && cutUpTo < start
        && cutUpTo >= Math.max(segment.boundaryStart(), start - reach)
        && needle instanceof ExactNeedle) {
      addTree(boundaryTree, segment.boundaryStart(), cutUpTo, start, true);
    } else {
      scanUpTo(start);
    }
    addTree(own.tree(), segment.start(), start, seam, false);
    segments[segmentCount++] = segment;
    cutUpTo = seam;
    countedUpTo = segment.end();
    return overlap;
  }

  private void scanUpTo(long end) {
    ScannedRegion.cover(this, cutUpTo, end, countedUpTo, regions);
  }

  /**
   * Returns true if two segments are adjacent and no occurrence can cross from one into the other,
   * because the byte on one side of the boundary is not in the needle. The seam then needs no scan.
   * This cheap test settles most boundaries.
   */
  private static boolean nothingCrosses(Segment left, Segment right, boolean[] inNeedle) {
    return left.end() == right.start()
        && !(inNeedle[left.trees().tree().bytes()[(int) left.length() - 1] & 0xff]
            && inNeedle[right.trees().tree().bytes()[0] & 0xff]);
  }

  private void addTree(SuffixTree tree, long origin, long from, long until, boolean across) {
    IndexedRegion region =
        new IndexedRegion(this, indexedRegions.size(), tree, origin, from, until, across);
    regions.add(region);
    indexedRegions.add(region);
  }

  /**
   * Makes sure that the tree with this number has been descended, so that its region has its leaf
   * ranges. Only a newest-first visit gets here with trees still to descend, so the first region to
   * ask is the newest.
   */
  void descendFor(int number) {
    if (number >= descendedFrom) {
      return;
    }
    if (descendedFrom == trees.length && needle.spellings().size() == 1) {
      Spellings pattern = needle.spellings().get(0);
      descendedFrom =
          PatternLookup.findInLast(trees, trees.length, pattern, FIRST_BATCH, this::addLeaves);
      stats.spend((trees.length - descendedFrom) * (reach + 1L));
    }
    if (number < descendedFrom) {
      descendRest();
    }
  }

  private void descendRest() {
    for (Spellings pattern : needle.spellings()) {
      PatternLookup.find(trees, descendedFrom, pattern, this::addLeaves);
      stats.spend(descendedFrom * (reach + 1L));
    }
    descendedFrom = 0;
  }

  private void addLeaves(int tree, int first, int last, int length) {
    indexedRegions.get(tree).addLeaves(first, last, length);
  }

  @Override
  public long count() {
    prepareCount(new Slice(stats, Long.MAX_VALUE));
    return count;
  }

  @Override
  public boolean prepareCount(Slice slice) {
    if (countedRegions == 0) {
      begin();
    }
    while (countedRegions < regions.size()) {
      count += regions.get(countedRegions++).count();
      if (slice.isOver()) {
        break;
      }
    }
    return countedRegions == regions.size();
  }

  @Override
  public long estimateCost(long enough) {
    descendRest();
    long cost = 0;
    for (int i = 0; i < regions.size() && cost <= enough; i++) {
      cost += regions.get(i).estimateCost();
    }
    return cost;
  }

  @Override
  public @Nullable OccurrenceBuffer nextBatch() {
    if (listedRegions == 0) {
      begin();
    }
    while (!unlistedPieces.hasNext()) {
      if (listedRegions == regions.size()) {
        return null;
      }
      unlistedPieces = regions.get(listedRegions++).pieces().iterator();
    }
    return unlistedPieces.next().list();
  }

  /** Begins a pass over all regions. */
  private void begin() {
    descendRest();
    if (hasChunkFilters) {
      stats.searched(bytesWithTrees, 0);
      bytesWithTrees = 0;
    }
  }

  /**
   * Notes that a region has been scanned. With chunk filters, what a search costs is known only
   * now, and so is what a tree would have saved.
   */
  void scanned(long from, long until, CandidateText.Tally tally) {
    scannedFrom = Math.min(scannedFrom, from);
    if (hasChunkFilters && tally.passed() + tally.skipped() > 0) {
      stats.searched(0, tally.passed() + tally.skipped());
      stats.skipped(tally.skipped());
      segmentSet.scanned(from, until, tally.cost());
    }
  }

  @Override
  public void oldestFirst(Visitor visitor) {
    begin();
    Region.visitAll(regions, false, visitor);
  }

  @Override
  public void newestFirst(Visitor visitor) {
    Region.visitAll(regions, true, visitor);
  }

  /**
   * Returns a tree's copy of the text where there is one, because the stream's own text may have to
   * be fetched from storage.
   */
  @Override
  public TextBlock blockAt(long offset) {
    if (treeEndAt(offset) > offset) {
      Segment segment = segments[nearSegment];
      return new TextBlock(segment.trees().tree().bytes(), segment.start(), (int) segment.length());
    }
    return text.blockAt(offset);
  }

  /**
   * Returns the end of the tree that has the text at an offset, or the offset if no tree has it.
   */
  long treeEndAt(long offset) {
    while (nearSegment > 0 && offset < segments[nearSegment - 1].end()) {
      nearSegment--;
    }
    while (nearSegment < segmentCount && offset >= segments[nearSegment].end()) {
      nearSegment++;
    }
    return nearSegment < segmentCount && offset >= segments[nearSegment].start()
        ? segments[nearSegment].end()
        : offset;
  }

  /**
   * Copies a range of the text, which may span several blocks, into one block. The block is valid
   * until the next call.
   */
  TextBlock joined(long offset, int length) {
    if (buffer.length < length) {
      buffer = new byte[length];
    }
    read(offset, buffer, 0, length);
    return new TextBlock(buffer, offset, length);
  }
}
