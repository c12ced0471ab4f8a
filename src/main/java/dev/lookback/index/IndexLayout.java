package dev.lookback.index;

/** How the window is cut into segments. The layout affects speed and memory, never a result. */
public enum IndexLayout {
  /**
   * Segments of a few large sizes (tiers). The newest text, which is in no segment yet, is scanned.
   * This is the fastest layout in practice.
   */
  TIERED,
  /**
   * Segments whose sizes are powers of two, each with a second tree for the occurrences that cross
   * its left boundary. This layout has the worst-case bounds of the paper <i>Sliding Window String
   * Indexing in Streams</i>.
   */
  PAPER
}
