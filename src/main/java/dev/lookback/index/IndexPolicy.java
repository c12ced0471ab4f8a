package dev.lookback.index;

/**
 * When a segment gets its suffix tree. Until then its text is scanned, so the policy affects speed
 * and memory, never a result.
 */
public enum IndexPolicy {
  /** As soon as the segment is complete. */
  EAGER,
  /** Once scans of the segment have cost about as much as the build would. */
  ADAPTIVE
}
