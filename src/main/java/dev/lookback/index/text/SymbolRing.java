package dev.lookback.index.text;

/** The latest symbols of a stream, in a ring of pages that are allocated when first written. */
public final class SymbolRing implements SymbolText, TextSource {
  private static final int MIN_PAGE = 16;
  private static final int MAX_PAGE = 64 << 10;

  private final boolean wide;
  private final int pageSize;

  /** Each page is a {@code long[]} if the symbols are wide, and otherwise a {@code byte[]}. */
  private final Object[] pages;

  private int allocatedPages;
  private long length;
  private int lastSlot;

  /**
   * Creates an empty ring.
   *
   * @param wide whether the symbols are longs rather than bytes
   * @param capacity how many of the latest symbols the ring must keep; it may keep more
   * @param start the stream offset of the first symbol that will be appended
   */
  public SymbolRing(boolean wide, long capacity, long start) {
    this.wide = wide;
    this.pageSize = (int) Math.max(MIN_PAGE, Math.min(MAX_PAGE, Long.highestOneBit(capacity) / 8));
    this.pages = new Object[(int) (capacity / pageSize + 2)];
    this.length = start;
    this.lastSlot = slot(start);
  }

  /** Returns the offset after the last symbol. This is the stream's length, not the ring's. */
  public long length() {
    return length;
  }

  /** Returns the most symbols that the next {@link #append(Object, int, int)} can take. */
  public int roomInPage() {
    return pageSize - inPage(length);
  }

  /** Appends part of a {@code byte[]} or {@code long[]}, at most {@link #roomInPage} symbols. */
  public void append(Object symbols, int from, int count) {
    if (symbols instanceof byte[] bytes) {
      // With both array types known, the JIT omits the copy's type checks. Those would double the
      // cost of appending a record.
      System.arraycopy(bytes, from, (byte[]) lastPage(), inPage(length), count);
    } else {
      System.arraycopy(symbols, from, lastPage(), inPage(length), count);
    }
    length += count;
  }

  public void append(long symbol) {
    if (wide) {
      ((long[]) lastPage())[inPage(length)] = symbol;
    } else {
      ((byte[]) lastPage())[inPage(length)] = (byte) symbol;
    }
    length++;
  }

  @Override
  public long symbolAt(long offset) {
    Object page = pages[slot(offset)];
    return wide ? ((long[]) page)[inPage(offset)] : ((byte[]) page)[inPage(offset)] & 0xff;
  }

  @Override
  public boolean isWide() {
    return wide;
  }

  @Override
  public void copy(long offset, Object into, int at, int count) {
    for (int done = 0; done < count; ) {
      int step = Math.min(count - done, pageSize - inPage(offset + done));
      System.arraycopy(pages[slot(offset + done)], inPage(offset + done), into, at + done, step);
      done += step;
    }
  }

  @Override
  public TextBlock blockAt(long offset) {
    long start = offset - inPage(offset);
    return new TextBlock(
        (byte[]) pages[slot(offset)], start, (int) Math.min(pageSize, length - start));
  }

  public long ramBytesUsed() {
    return 64 + 4L * pages.length + allocatedPages * (16L + pageSize * (wide ? Long.BYTES : 1L));
  }

  private Object lastPage() {
    if (inPage(length) == 0) {
      lastSlot = slot(length);
    }
    if (pages[lastSlot] == null) {
      pages[lastSlot] = wide ? new long[pageSize] : new byte[pageSize];
      allocatedPages++;
    }
    return pages[lastSlot];
  }

  private int slot(long offset) {
    return (int) ((offset >>> Integer.numberOfTrailingZeros(pageSize)) % pages.length);
  }

  private int inPage(long offset) {
    return (int) offset & (pageSize - 1);
  }
}
