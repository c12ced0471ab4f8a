package dev.lookback.index.segment;

import dev.lookback.index.Internals;
import dev.lookback.index.standalone.StandaloneIndex;
import dev.lookback.index.tree.SuffixTree;
import dev.lookback.index.tree.TreeValidator;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.LongUnaryOperator;

/** Checks every invariant of a segment set and its trees. */
public final class IndexValidator {
  /** Trees never change, so each is checked once. */
  private final Set<SuffixTree> checked = Collections.newSetFromMap(new WeakHashMap<>());

  private final LongUnaryOperator symbolAt;

  /** Creates a validator for indexes of the given stream. */
  public IndexValidator(LongUnaryOperator symbolAt) {
    this.symbolAt = symbolAt;
  }

  /** Validates a standalone index; {@code complete} demands that no tree of the plan is missing. */
  public void validate(StandaloneIndex standalone, boolean complete) {
    validate(Internals.segmentsOf(standalone), complete);
  }

  public void validate(SegmentSet segmentSet, boolean complete) {
    long previousEnd = 0;
    for (Segment segment : segmentSet.segments()) {
      check(segment.start() >= previousEnd, "segments are ordered and disjoint");
      check(segment.end() > segmentSet.retainedFrom(), "expired segments are dropped");
      check(segment.end() <= segmentSet.length(), "segments lie in the stream");
      checkPlace(segmentSet, segment);
      checkTree(segmentSet, segment.trees().tree(), segment.start(), segment.end());
      if (segment.trees().boundaryTree() != null) {
        checkTree(
            segmentSet, segment.trees().boundaryTree(), segment.boundaryStart(), segment.end());
      }
      previousEnd = segment.end();
    }
    if (complete) {
      check(segmentSet.isComplete(), "no segment of the plan is missing");
    }
    if (segmentSet.isComplete()) {
      checkCover(segmentSet);
    }
  }

  /** Only expired text may be missing from a segment or from its boundary tree. */
  private static void checkPlace(SegmentSet segmentSet, Segment segment) {
    if (segment.level() == Segment.UNPLANNED) {
      return;
    }
    int size = segmentSet.plan().size(segment.level());
    long start = segment.end() - size;
    long floor = segmentSet.retainedFrom();
    check(start % size == 0, "a segment is aligned to its size");
    check(
        segment.start() >= start && segment.start() <= Math.max(start, floor),
        "a segment lacks only expired text");
    if (segmentSet.plan().isPaper()) {
      long reach = segment.boundaryStart();
      check(
          reach >= start - size && reach <= Math.max(start - size, floor),
          "a boundary tree reaches as far left as its segment is long");
    } else {
      check(segment.trees().boundaryTree() == null, "tiered segments have no boundary trees");
    }
  }

  private void checkTree(SegmentSet segmentSet, SuffixTree tree, long start, long end) {
    check(tree.length() == end - start, "a tree spans its text");
    if (checked.add(tree)) {
      for (long at = Math.max(start, segmentSet.retainedFrom()); at < end; at++) {
        check(
            tree.symbolAt((int) (at - start)) == symbolAt.applyAsLong(at), "a tree holds its text");
      }
      TreeValidator.validate(tree);
    }
  }

  /**
   * Checks the sizes and positions of the segments, assuming that none is missing. This is cheap
   * enough to run after every symbol.
   */
  public static void checkCover(SegmentSet segmentSet) {
    SegmentPlan plan = segmentSet.plan();
    long covered = segmentSet.retainedFrom();
    int level = plan.levels() - 1;
    int ofThisLevel = 0;
    for (Segment segment : segmentSet.segments()) {
      if (segment.level() == Segment.UNPLANNED) {
        break;
      }
      check(segment.start() <= covered, "segments leave no gap");
      check(segment.level() <= level, "sizes do not grow to the right");
      ofThisLevel = segment.level() == level ? ofThisLevel + 1 : 1;
      level = segment.level();
      check(
          !plan.isPaper() || ofThisLevel <= 2 || level == plan.levels() - 1,
          "no size below the largest has three segments");
      covered = segment.end();
    }
    check(segmentSet.length() - covered < 2L * plan.size(0), "the tail is short");
    check(
        !plan.isPaper() || plan.size(0) > 1 || covered == segmentSet.length(),
        "the paper's layout without a delay has no tail");
  }

  private static void check(boolean holds, String invariant) {
    if (!holds) {
      throw new AssertionError("Broken invariant: " + invariant);
    }
  }
}
