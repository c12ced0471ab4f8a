package dev.lookback.index;

import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.standalone.StandaloneIndex;
import org.assertj.core.util.introspection.FieldSupport;

/** Opens up an index, so that tests can check its invariants and count its work. */
public final class Internals {
  private Internals() {}

  /** Returns the empty index that the public classes would use for these settings. */
  public static StandaloneIndex standalone(IndexSettings settings, boolean wide) {
    return WindowIndex.open(settings, 0, wide ? new long[0] : new byte[0]);
  }

  /** Returns the segments of a {@code StandaloneIndex} or an {@code IndexedStream}. */
  public static SegmentSet segmentsOf(Object index) {
    return FieldSupport.EXTRACTION.fieldValue("segmentSet", SegmentSet.class, index);
  }
}
