package dev.lookback.index.segment;

import dev.lookback.index.standalone.WindowEngine;
import dev.lookback.index.tree.SuffixTree;
import dev.lookback.index.tree.TreeValidator;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.LongUnaryOperator;

/** Checks every invariant of a hierarchy and its trees. */
public final class IndexValidator {
  /** Trees never change, so each is checked once. */
  private final Set<SuffixTree> checked = Collections.newSetFromMap(new WeakHashMap<>());

  private final LongUnaryOperator symbolAt;

  /** Creates a validator for indexes of the given stream. */
  public IndexValidator(LongUnaryOperator symbolAt) {
    this.symbolAt = symbolAt;
  }

  /** Validates an engine; {@code complete} demands that no tree of the plan is missing. */
  public void validate(WindowEngine engine, boolean complete) {
    validate(engine.hierarchy, complete);
  }

  public void validate(Hierarchy hierarchy, boolean complete) {
    long previousEnd = 0;
    for (Segment segment : hierarchy.segments()) {
      check(segment.start() >= previousEnd, "segments are ordered and disjoint");
      check(segment.end() > hierarchy.retainedFrom(), "expired segments are dropped");
      check(segment.end() <= hierarchy.length(), "segments lie in the stream");
      checkPlace(hierarchy, segment);
      checkTree(hierarchy, segment.tree(), segment.start(), segment.end());
      if (segment.boundaryTree() != null) {
        checkTree(hierarchy, segment.boundaryTree(), segment.boundaryStart(), segment.end());
      }
      previousEnd = segment.end();
    }
    if (complete) {
      check(hierarchy.isComplete(), "the backlog is empty");
    }
    if (hierarchy.isComplete()) {
      checkCover(hierarchy);
    }
  }

  /** Only expired text may be missing from a segment or from its boundary tree. */
  private static void checkPlace(Hierarchy hierarchy, Segment segment) {
    if (segment.level() == Segment.TAIL) {
      return;
    }
    int size = hierarchy.layout.size(segment.level());
    long start = segment.end() - size;
    long floor = hierarchy.retainedFrom();
    check(start % size == 0, "a segment is aligned to its size");
    check(segment.start() >= start && segment.start() <= Math.max(start, floor), "it is whole");
    if (hierarchy.layout.isPaper()) {
      long reach = segment.boundaryStart();
      check(
          reach >= start - size && reach <= Math.max(start - size, floor),
          "a boundary tree reaches as far left as its segment is long");
    } else {
      check(segment.boundaryTree() == null, "tiers have no boundary trees");
    }
  }

  private void checkTree(Hierarchy hierarchy, SuffixTree tree, long start, long end) {
    check(tree.length() == end - start, "a tree spans its text");
    if (checked.add(tree)) {
      for (long at = Math.max(start, hierarchy.retainedFrom()); at < end; at++) {
        check(tree.symbolAt((int) (at - start)) == symbolAt.applyAsLong(at), "it holds its text");
      }
      TreeValidator.validate(tree);
    }
  }

  /** The shape of a hierarchy in which nothing is missing. It is cheap enough for every symbol. */
  public static void checkCover(Hierarchy hierarchy) {
    Layout layout = hierarchy.layout;
    long covered = hierarchy.retainedFrom();
    int level = layout.levels() - 1;
    int ofThisLevel = 0;
    for (Segment segment : hierarchy.segments()) {
      if (segment.level() == Segment.TAIL) {
        break;
      }
      check(segment.start() <= covered, "segments leave no gap");
      check(segment.level() <= level, "sizes do not grow to the right");
      ofThisLevel = segment.level() == level ? ofThisLevel + 1 : 1;
      level = segment.level();
      check(
          !layout.isPaper() || ofThisLevel <= 2 || level == layout.levels() - 1,
          "no size below the largest has three segments");
      covered = segment.end();
    }
    check(hierarchy.length() - covered < 2L * layout.size(0), "the tail is short");
    check(
        !layout.isPaper() || layout.size(0) > 1 || covered == hierarchy.length(),
        "the timely variant has no tail");
  }

  private static void check(boolean holds, String invariant) {
    if (!holds) {
      throw new AssertionError("Broken invariant: " + invariant);
    }
  }
}
