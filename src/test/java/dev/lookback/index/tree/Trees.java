package dev.lookback.index.tree;

/** Builds trees over arrays in one go. */
final class Trees {
  private Trees() {}

  static void start(TreeBuilder builder, byte[] text, boolean longs, int boundary) {
    if (longs) {
      builder.startLongs(
          (offset, into, at, length) -> {
            for (int i = 0; i < length; i++) {
              into[at + i] = symbol(text[(int) offset + i], true);
            }
          },
          0,
          text.length,
          boundary);
    } else {
      builder.startBytes(
          (offset, into, at, length) -> System.arraycopy(text, (int) offset, into, at, length),
          0,
          text.length,
          boundary);
    }
  }

  static SuffixTree build(byte[] text, boolean longs, int boundary) {
    TreeBuilder builder = new TreeBuilder(text.length, text.length);
    start(builder, text, longs, boundary);
    builder.work(Long.MAX_VALUE);
    return builder.take();
  }

  /**
   * Returns the symbol that represents a byte. For longs, the byte's bits are rotated so that
   * symbols have both signs and use both 32-bit halves.
   */
  static long symbol(byte value, boolean longs) {
    return longs ? Long.rotateRight(value & 0xFF, 3) : value & 0xFF;
  }
}
