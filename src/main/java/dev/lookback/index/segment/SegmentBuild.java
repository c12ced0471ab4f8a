package dev.lookback.index.segment;

import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.text.SymbolSource;
import dev.lookback.index.tree.SuffixTree;
import dev.lookback.index.tree.TreeBuilder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The resumable build of one segment's trees. It leases all the memory that it will need before it
 * does any work.
 *
 * <p>If there is a boundary tree, it is built first, and the segment's own tree copies its text
 * from it. So the stream is read only at the very beginning of the build.
 */
public final class SegmentBuild {
  /**
   * The heap that a segment takes besides its trees: the {@link Segment}, its lease and this
   * object.
   */
  static final int OVERHEAD_BYTES = 216;

  final int level;
  final long start;
  final long end;

  private final BuildContext context;
  private final SymbolSource text;
  private final long textStart;
  private final Consumer<SegmentBuild> onEviction;

  private MemoryBudget.@Nullable Lease lease;
  private BuilderPool.@Nullable LeasedBuilder leased;
  private @Nullable SuffixTree boundaryTree;
  private @Nullable Segment segment;

  /**
   * Creates the build of the segment {@code [start, end)}. Nothing is leased until {@link
   * #tryStart}.
   *
   * @param textStart where the boundary tree starts; {@code start} if there is to be none
   * @param onEviction is called when the budget takes the memory back, during the build or after it
   */
  public SegmentBuild(
      BuildContext context,
      SymbolSource text,
      int level,
      long textStart,
      long start,
      long end,
      Consumer<SegmentBuild> onEviction) {
    this.context = context;
    this.text = text;
    this.level = level;
    this.textStart = textStart;
    this.start = start;
    this.end = end;
    this.onEviction = onEviction;
  }

  /** Leases the memory and starts the build. Returns false if the budget refuses. */
  public boolean tryStart() {
    boolean wide = text.isWide();
    long bytes = OVERHEAD_BYTES + TreeBuilder.treeBytes(lengthFrom(start), wide);
    if (textStart < start) {
      bytes += TreeBuilder.treeBytes(lengthFrom(textStart), wide);
    }
    Runnable evict = this::evict;
    // Ask for trees and scratch in one request, so that a budget that refuses knows the whole
    // amount to make room for. The scratch then gets a lease of its own from the pool.
    int longest = lengthFrom(textStart);
    lease = context.budget().tryLease(bytes + context.builders.bytesToBorrow(longest, wide), evict);
    if (lease != null) {
      lease.resize(bytes);
      leased = context.builders.tryBorrow(longest, wide, evict);
    }
    if (leased == null) {
      abandon();
      return false;
    }
    startTree(leased.builder, textStart, lengthFrom(textStart) - lengthFrom(start));
    return true;
  }

  /** Returns an upper bound on the work of the whole build. */
  public long maxUnits() {
    long units = TreeBuilder.maxUnits(lengthFrom(start), text.isWide());
    return textStart < start
        ? units + TreeBuilder.maxUnits(lengthFrom(textStart), text.isWide())
        : units;
  }

  /** Does at most {@code units} of work, and returns how much it did. */
  public long work(long units) {
    long spent = 0;
    while (leased != null && lease != null && spent < units) {
      TreeBuilder builder = leased.builder;
      leased.touch();
      lease.touch();
      spent += builder.work(units - spent);
      if (builder.isDone()) {
        context.stats().treeBuilt();
        if (textStart < start && boundaryTree == null) {
          boundaryTree = builder.take();
          startTree(builder, start, 0);
        } else {
          segment =
              new Segment(level, start, end, new SegmentTrees(builder.take(), boundaryTree), lease);
          lease.resize(segment.ramBytesUsed());
          returnScratch();
        }
      }
    }
    context.stats().spend(spent);
    return spent;
  }

  /**
   * Works until the build no longer needs to read the stream, and returns the work done. This takes
   * about as long as copying the text.
   */
  long copyText() {
    long spent = 0;
    while (needsText()) {
      spent += work(lengthFrom(textStart));
    }
    return spent;
  }

  /**
   * Returns whether more work would read the stream. Such work may be done only during a call to
   * the build's own index.
   */
  boolean needsText() {
    return leased != null && boundaryTree == null && leased.builder.needsSource();
  }

  /** Returns the heap of the scratch arrays that the build holds while it runs. */
  long scratchBytes() {
    return BuilderPool.bytesFor(lengthFrom(textStart), text.isWide());
  }

  /** Returns whether there is work left: the build is neither done nor abandoned. */
  boolean isRunning() {
    return leased != null;
  }

  /** Returns the result, or null if the build is running or was abandoned. */
  public @Nullable Segment segment() {
    return segment;
  }

  /**
   * Stops the build and releases all its memory, including that of the segment if it is finished.
   */
  public void abandon() {
    returnScratch();
    if (lease != null) {
      lease.release();
    }
    lease = null;
    boundaryTree = null;
    segment = null;
  }

  private void evict() {
    onEviction.accept(this);
    abandon();
  }

  private void returnScratch() {
    if (leased != null) {
      context.runningBuilds.remove(this);
      leased.giveBack();
      leased = null;
    }
  }

  private int lengthFrom(long offset) {
    return (int) (end - offset);
  }

  private void startTree(TreeBuilder builder, long from, int boundary) {
    if (text.isWide()) {
      builder.startLongs(this::read, from, lengthFrom(from), boundary);
    } else {
      builder.startBytes(this::read, from, lengthFrom(from), boundary);
    }
  }

  private void read(long offset, Object into, int at, int length) {
    int position = (int) (offset - textStart);
    if (boundaryTree == null) {
      text.copy(offset, into, at, length);
    } else if (into instanceof long[] longs) {
      for (int i = 0; i < length; i++) {
        longs[at + i] = boundaryTree.symbolAt(position + i);
      }
    } else {
      System.arraycopy(boundaryTree.bytes(), position, into, at, length);
    }
  }
}
