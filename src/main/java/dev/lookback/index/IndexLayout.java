package dev.lookback.index;

/** How the window is cut into segments. No layout changes a result. */
public enum IndexLayout {
  /** A few levels of large segments and a short scanned tail: the fastest in practice. */
  TIERED,
  /** Power-of-two segments with full boundary trees: the paper's worst-case bounds. */
  PAPER
}
