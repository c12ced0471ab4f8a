package dev.lookback.index.text;

import java.util.Arrays;

/** A stream in blocks that fails any read it need not serve, and spoils what has expired. */
public final class StrictText implements TextSource {
  final long base;
  public long retainedFrom;
  public long length;
  public long blocksRead;

  /** Off while another key is current. */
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
