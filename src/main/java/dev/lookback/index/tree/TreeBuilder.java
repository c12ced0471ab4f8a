package dev.lookback.index.tree;

import dev.lookback.bytes.Words;
import dev.lookback.index.filter.GramFilter;
import dev.lookback.index.sort.InducedSort;
import dev.lookback.index.sort.PackedText;
import dev.lookback.index.sort.PaddedText;
import dev.lookback.index.sort.ResumableLoops;
import dev.lookback.index.sort.ScratchArrays;
import dev.lookback.index.sort.SymbolRanker;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Builds suffix trees in linear time, one after another. The caller can split a build into any
 * number of calls to {@link #work}. A unit of work is one iteration of a loop over the text or the
 * tree.
 *
 * <p>Scratch arrays grow with the first builds and are then reused. The arrays of the tree itself
 * are allocated one at a time, each when the build first needs it; the JVM zeroes a new array all
 * at once, so that cost cannot be split between calls.
 */
public final class TreeBuilder {
  /** The longest text of bytes. */
  public static final int MAX_BYTES = 1 << 29;

  /** The longest text of longs. */
  public static final int MAX_LONGS = 1 << 27;

  /** Up to this length, comparing all pairs of suffixes is the cheapest sort. */
  private static final int TINY = 16;

  /**
   * In a shorter text of bytes, the bytes are first replaced by their ranks, so that the sort does
   * not have to loop over 256 buckets.
   */
  private static final int MIN_UNRANKED = 256;

  /**
   * The work per symbol that bytes and longs have in common: copying the text, sorting the
   * suffixes, the samples' common prefixes, and three {@link RangeMaximum} structures.
   */
  private static final int SHARED_UNITS_PER_SYMBOL =
      1
          + InducedSort.MAX_UNITS_PER_SYMBOL
          + SampleLcp.MAX_UNITS_PER_SYMBOL
          + 3 * RangeMaximum.MAX_UNITS_PER_SYMBOL;

  /** The heap of the builder's objects, array headers and resumable loops. */
  private static final int OVERHEAD_BYTES = 4096;

  private final int capacity;
  private final SplittableRandom random;
  private final ResumableLoops loops = new ResumableLoops();
  private final ScratchArrays rankScratch = new ScratchArrays();
  private final ScratchArrays sortScratch = new ScratchArrays();
  private final ScratchArrays nodeScratch = new ScratchArrays();

  private boolean needsSource;
  private @Nullable SuffixTree tree;

  /**
   * Creates a builder for texts of up to {@code capacity} symbols of either type.
   *
   * @param seed chooses the hash functions for longs; it affects no search result
   */
  public TreeBuilder(int capacity, long seed) {
    this.capacity = capacity;
    this.random = new SplittableRandom(seed);
  }

  /** Bounds the heap of a builder of that capacity, without the tree that it is building. */
  public static long scratchBytes(int capacity, boolean longs) {
    int ranked = longs ? capacity : Math.min(capacity, MIN_UNRANKED);
    return OVERHEAD_BYTES
        + ScratchArrays.maxBytes(
            SymbolRanker.maxScratchInts(ranked, longs)
                + InducedSort.maxScratchInts(capacity, ranked)
                + NodeBuilder.maxScratchInts(capacity, maxSamples(capacity, longs)));
  }

  /** Bounds {@link SuffixTree#ramBytesUsed} for any text of that length. */
  public static long treeBytes(int length, boolean longs) {
    int samples = maxSamples(length, longs);
    long shared =
        SuffixTree.OVERHEAD_BYTES
            + ((long) length + Nodes.maxInts(samples)) * Integer.BYTES
            + 3 * RangeMaximum.maxBytes(length);
    return longs
        ? shared + (long) length * Long.BYTES + EdgeTable.maxBytes(samples)
        : shared + length + (samples + 1L) * PaddedText.PADDING + GramFilter.bytesFor(length);
  }

  /** Bounds the units of a whole build, for any text of that length. It is linear in the length. */
  public static long maxUnits(int length, boolean longs) {
    // Over bytes, the filter takes one unit per symbol. All work that is done per sample adds at
    // most one more.
    int own =
        longs
            ? SymbolRanker.MAX_UNITS_PER_LONG + NodeBuilder.MAX_UNITS_PER_SAMPLE
            : SymbolRanker.MAX_UNITS_PER_BYTE + 2;
    return (long) (SHARED_UNITS_PER_SYMBOL + own) * length;
  }

  private static int maxSamples(int length, boolean longs) {
    return longs ? length : length / SampledLeaves.SPARSE;
  }

  /**
   * Begins the tree of {@code length} bytes from {@code offset} on, abandoning any other build.
   *
   * @param boundary the length of a boundary tree's left side, and 0 for any other tree
   */
  public void startBytes(ByteSource source, long offset, int length, int boundary) {
    reset(length, MAX_BYTES);
    loops.then(
        () -> {
          PaddedText text = PaddedText.ofBytes(length);
          loops.loop(
              length, (from, to) -> source.read(offset + from, text.bytes(), from, to - from));
          loops.then(() -> planTree(text, boundary));
        });
  }

  /** Like {@link #startBytes}, for 64-bit symbols. */
  public void startLongs(LongSource source, long offset, int length, int boundary) {
    reset(length, MAX_LONGS);
    loops.then(
        () -> {
          PaddedText text = PaddedText.ofLongs(length);
          loops.loop(
              length, (from, to) -> source.read(offset + from, text.longs(), from, to - from));
          loops.then(() -> planTree(text, boundary));
        });
  }

  private void reset(int length, int maxLength) {
    int limit = Math.min(capacity, maxLength);
    if (length < 1 || length > limit) {
      throw new IllegalArgumentException("a tree takes 1 to " + limit + " symbols, not " + length);
    }
    abandon();
    needsSource = true;
  }

  /**
   * Continues the build, and returns the units spent. That is all of {@code units} unless the build
   * has finished.
   */
  public long work(long units) {
    return loops.run(units);
  }

  /**
   * Returns whether the build still has text to copy from its source. Copying is its first step,
   * and takes one unit per symbol.
   */
  public boolean needsSource() {
    return needsSource;
  }

  /** Returns whether a finished tree waits to be taken. */
  public boolean isDone() {
    return tree != null && loops.isEmpty();
  }

  /** Hands over the finished tree. */
  public SuffixTree take() {
    SuffixTree finished = tree;
    if (finished == null || !loops.isEmpty()) {
      throw new IllegalStateException("no finished tree");
    }
    tree = null;
    return finished;
  }

  /** Drops the current build, if there is one, and keeps the scratch. */
  public void abandon() {
    loops.clear();
    tree = null;
    needsSource = false;
  }

  private void planTree(PaddedText text, int boundary) {
    needsSource = false;
    SuffixTree built = new SuffixTree(text, boundary);
    tree = built;
    int length = text.length();
    if (length <= TINY) {
      planTinySort(text, built.suffixes);
      return;
    }
    planSort(text, built.suffixes);
    RangeMaximum.planBoth(loops, built.greatest, built.least);
    if (boundary > 0) {
      built.greatestLeft.plan(loops);
    }
    if (text.isLongs()) {
      built.samples = new SampledLeaves(text, built.suffixes, 1);
    } else if (length >= SampledLeaves.SPARSE) {
      loops.then(() -> planFilter(built));
      loops.then(() -> planSampleWords(built));
    }
    if (built.samples.count() > 1) {
      loops.then(() -> planNodes(built));
    }
  }

  /**
   * Plans the sort of a tiny text. A suffix's leaf number is the count of smaller suffixes, and
   * each iteration compares one pair of suffixes.
   */
  private void planTinySort(PaddedText text, int[] suffixes) {
    int length = text.length();
    int[] smaller = new int[1];
    loops.loop(
        length * length,
        (from, to) -> {
          for (int pair = from; pair < to; pair++) {
            int position = pair / length;
            int other = pair % length;
            smaller[0] += isSmaller(text, other, position) ? 1 : 0;
            if (other == length - 1) {
              suffixes[smaller[0]] = position;
              smaller[0] = 0;
            }
          }
        });
  }

  private static boolean isSmaller(PaddedText text, int first, int second) {
    int shared = text.commonPrefix(first, second, TINY);
    return Math.max(first, second) + shared == text.length()
        ? first > second
        : text.symbolAt(first + shared) < text.symbolAt(second + shared);
  }

  private void planSort(PaddedText text, int[] suffixes) {
    if (!text.isLongs() && text.length() >= MIN_UNRANKED) {
      InducedSort.plan(loops, sortScratch, new PackedText(text.bytes(), 1), 256, suffixes);
      return;
    }
    SymbolRanker ranker = new SymbolRanker(loops, rankScratch, text);
    if (text.isLongs()) {
      ranker.planLongs(oddMultiplier());
    } else {
      ranker.planBytes();
    }
    loops.then(
        () -> InducedSort.plan(loops, sortScratch, ranker.ranks(), ranker.alphabet(), suffixes));
  }

  private void planFilter(SuffixTree built) {
    built.filter = new GramFilter(built.length());
    loops.loop(
        built.length(),
        (from, to) -> built.filter.addLeaves(built.bytes(), built.suffixes, from, to));
  }

  private void planSampleWords(SuffixTree built) {
    long[] words = new long[2 * built.samples.count()];
    built.sampleWords = words;
    loops.loop(
        built.samples.count(),
        (from, to) -> {
          for (int sample = from; sample < to; sample++) {
            int position = built.samples.positionOf(sample);
            words[2 * sample] = Words.bigEndianLongAt(built.bytes(), position);
            words[2 * sample + 1] = Words.bigEndianLongAt(built.bytes(), position + Long.BYTES);
          }
        });
  }

  private void planNodes(SuffixTree built) {
    EdgeTable edges =
        built.text.isLongs()
            ? new EdgeTable(built.length(), oddMultiplier(), oddMultiplier())
            : null;
    new NodeBuilder(built.samples, nodeScratch, edges).plan(loops, nodes -> built.nodes = nodes);
  }

  private long oddMultiplier() {
    return random.nextLong() | 1;
  }
}
