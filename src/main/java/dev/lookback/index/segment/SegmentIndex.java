package dev.lookback.index.segment;

import dev.lookback.index.scan.Needle;
import org.jspecify.annotations.Nullable;

/**
 * The index of one segment, which lets a search avoid scanning it. An index either finds the
 * occurrences itself, with trees, or can only tell that there are none. If it does neither for a
 * pattern, the search scans the segment.
 */
public interface SegmentIndex {
  /** Returns the trees that count and list the occurrences, or null if this index has none. */
  @Nullable SegmentTrees trees();

  /** Returns true only if no occurrence lies wholly in the segment. False means unknown. */
  boolean rulesOut(Needle needle);

  /** Returns the heap that the index takes. */
  long ramBytesUsed();
}
