package dev.lookback.index.text;

import java.util.Arrays;

/**
 * A stream, served in blocks, that catches reads an index must not make. A read outside the
 * retained text fails the test, and expired bytes within a block are replaced by {@code ?}.
 */
public final class StrictText implements TextSource {
  final long base;
  public long retainedFrom;
  public long length;
  public long blocksRead;

  /** Set to false to fail every read, as when the operator is processing another key. */
  public boolean readable = true;

  private final byte[] bytes;
  private final int blockSize;

  public StrictText(byte[] bytes, long base, int blockSize) {
    this.bytes = bytes;
    this.base = base;
    this.blockSize = blockSize;
    retainedFrom = base;
    length = base;
  }

  public int remaining() {
    return (int) (base + bytes.length - length);
  }

  /**
   * Extends the stream by {@code count} bytes, and lets all but the last {@code retained} expire.
   */
  public void grow(int count, long retained) {
    length += count;
    retainedFrom = Math.max(retainedFrom, length - retained);
  }

  @Override
  public TextBlock blockAt(long offset) {
    if (!readable || offset < retainedFrom || offset >= length) {
      throw new AssertionError(
          "A read at " + offset + " of [" + retainedFrom + ", " + length + ")");
    }
    blocksRead++;
    int start = (int) (offset - base) / blockSize * blockSize;
    int end = (int) Math.min(length - base, start + blockSize);
    byte[] block = Arrays.copyOfRange(bytes, start, end);
    Arrays.fill(block, 0, (int) Math.max(0, retainedFrom - base - start), (byte) '?');
    return new TextBlock(block, base + start, block.length);
  }
}
