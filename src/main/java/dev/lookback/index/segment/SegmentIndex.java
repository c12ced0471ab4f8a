package dev.lookback.index.segment;

import dev.lookback.index.scan.Needle;
import org.jspecify.annotations.Nullable;

/**
 * What spares a search the scan of a segment. An index may find the occurrences itself, or only
 * tell that there are none. A search scans whatever the index leaves open.
 */
public interface SegmentIndex {
  /** Returns the trees that count and list the occurrences, or null if this index has none. */
  @Nullable SegmentTrees trees();

  /** Returns true only if no occurrence lies wholly in the segment. False promises nothing. */
  boolean rulesOut(Needle needle);

  /** Returns the heap that the index takes. */
  long ramBytesUsed();
}
