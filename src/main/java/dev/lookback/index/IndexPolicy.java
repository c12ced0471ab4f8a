package dev.lookback.index;

/** When a segment gets its tree. No policy changes a result. */
public enum IndexPolicy {
  /** As soon as the segment is complete. */
  EAGER,
  /** Once scans of the segment have cost about as much as the build would. */
  ADAPTIVE
}
