package dev.lookback.index;

import dev.lookback.bytes.Utf8;
import dev.lookback.index.standalone.StandaloneIndex;
import java.util.Objects;
import java.util.stream.LongStream;

/**
 * A substring index of the latest bytes of a stream.
 *
 * <pre>{@code
 * SlidingWindowIndex index = new SlidingWindowIndex(16 << 20);
 * index.append("Failed password for root\n");
 * index.append("Failed password for admin\n");
 * long count = index.count("password");        // 2
 * long[] offsets = index.find("password");     // 7, 32
 * }</pre>
 *
 * <p>Strings are encoded as UTF-8, with U+FFFD in place of an unpaired surrogate. The delay applies
 * only to a {@link StreamedQuery}: a pattern that is passed whole is answered at once. An empty
 * pattern is refused with an {@link IllegalArgumentException}.
 */
public final class SlidingWindowIndex extends WindowIndex {
  /** Creates an index of the last {@code window} bytes, with {@link IndexSettings#of defaults}. */
  public SlidingWindowIndex(int window) {
    this(IndexSettings.of(window));
  }

  /** Creates an empty index. */
  public SlidingWindowIndex(IndexSettings settings) {
    this(settings, open(settings, 0, new byte[0]));
  }

  SlidingWindowIndex(IndexSettings settings, StandaloneIndex standalone) {
    super(settings, standalone);
  }

  /**
   * Recreates an index from its {@link #windowStart} and {@link #windowText}. The new index can be
   * searched at once. It scans its text until its trees are rebuilt, either gradually during later
   * calls or all together in {@link #catchUp}.
   *
   * <p>Streamed queries are not restored. A query that was waiting stays with the old index, which
   * still answers it.
   *
   * @throws IllegalArgumentException if the offset is negative or the text exceeds the window
   */
  public static SlidingWindowIndex restore(
      IndexSettings settings, long windowStart, byte[] windowText) {
    return new SlidingWindowIndex(settings, open(settings, windowStart, windowText));
  }

  /** Returns a copy of the bytes in the window. */
  public byte[] windowText() {
    byte[] text = new byte[standalone.windowLength()];
    standalone.copyWindow(text);
    return text;
  }

  /** Appends one byte to the stream. */
  public void append(byte symbol) {
    standalone.append(symbol);
  }

  /** Appends bytes to the stream. */
  public void append(byte[] text) {
    append(text, 0, text.length);
  }

  /** Appends {@code length} bytes, from {@code text[from]} on, to the stream. */
  public void append(byte[] text, int from, int length) {
    Objects.checkFromIndexSize(from, length, text.length);
    standalone.append(text, from, length);
  }

  /** Appends a string to the stream. */
  public void append(String text) {
    append(Utf8.encode(text));
  }

  /** Returns how often the pattern occurs in the window. */
  public long count(byte[] pattern) {
    return standalone.find(pattern).count();
  }

  /** Returns how often the pattern occurs in the window. */
  public long count(String pattern) {
    return count(Utf8.encode(pattern));
  }

  /** Returns the offsets of all occurrences in the window, ascending. */
  public long[] find(byte[] pattern) {
    LongStream.Builder offsets = LongStream.builder();
    standalone
        .find(pattern)
        .oldestFirst(
            (offset, length) -> {
              offsets.add(offset);
              return true;
            });
    return offsets.build().toArray();
  }

  /** Returns the offsets of all occurrences in the window, ascending. */
  public long[] find(String pattern) {
    return find(Utf8.encode(pattern));
  }

  /**
   * Returns the offsets of the newest occurrences, ascending, without visiting the older ones.
   *
   * @param limit the most offsets to return
   * @throws IllegalArgumentException if the limit is less than 1
   */
  public long[] newest(byte[] pattern, int limit) {
    if (limit < 1) {
      throw new IllegalArgumentException("limit must be at least 1, but is " + limit);
    }
    LongStream.Builder offsets = LongStream.builder();
    int[] wanted = {limit};
    standalone.visitNewest(
        pattern,
        (offset, length) -> {
          offsets.add(offset);
          return --wanted[0] > 0;
        });
    return offsets.build().sorted().toArray();
  }

  /** Returns the offsets of the newest occurrences, as {@link #newest(byte[], int)} does. */
  public long[] newest(String pattern, int limit) {
    return newest(Utf8.encode(pattern), limit);
  }
}
