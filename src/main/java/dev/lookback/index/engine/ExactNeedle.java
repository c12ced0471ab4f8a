package dev.lookback.index.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * One literal, byte for byte.
 *
 * <p>The scan tests eight positions at a time for the literal's first and last byte, and compares
 * the rest only where both fit. If those comparisons outgrow the text, as on periodic text, it
 * hands over to {@link Kmp}, so the worst case is linear.
 */
public final class ExactNeedle implements Needle {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  /** Bytes are compared many at a time, so this many for each byte of text still beat KMP. */
  private static final int COMPARED_PER_BYTE = 32;

  private final byte[] literal;
  private final List<byte[][][]> patterns;

  /** Creates the needle for a literal, which must not be empty and must not change. */
  public ExactNeedle(byte[] literal) {
    if (literal.length == 0) {
      throw new IllegalArgumentException("The pattern is empty");
    }
    this.literal = literal;
    this.patterns = List.<byte[][][]>of(new byte[][][] {{literal}});
  }

  @Override
  public List<byte[][][]> patterns() {
    return patterns;
  }

  @Override
  public int maxLength() {
    return literal.length;
  }

  @Override
  public void scan(byte[] text, int from, int to, Sink sink) {
    int length = literal.length;
    int end = to - length + 1;
    long compared = 0;
    for (int at = nextCandidate(text, from, end); at < end; at = nextCandidate(text, at + 1, end)) {
      int mismatch = Arrays.mismatch(text, at, at + length, literal, 0, length);
      if (mismatch < 0) {
        sink.accept(at, length);
      }
      compared += mismatch < 0 ? length : mismatch;
      if (compared > COMPARED_PER_BYTE * ((long) at - from + length)) {
        scanByAutomaton(text, at + 1, to, sink);
        return;
      }
    }
  }

  /** Returns the first position below {@code end} at which the outer bytes fit, or none below. */
  private int nextCandidate(byte[] text, int from, int end) {
    int last = literal.length - 1;
    long firsts = ONES * (literal[0] & 0xff);
    long lasts = ONES * (literal[last] & 0xff);
    int at = from;
    for (; at < end - (Long.BYTES - 1); at += Long.BYTES) {
      long differences =
          ((long) WORDS.get(text, at) ^ firsts) | ((long) WORDS.get(text, at + last) ^ lasts);
      long zeroBytes = (differences - ONES) & ~differences & HIGH_BITS;
      if (zeroBytes != 0) {
        return at + Long.numberOfTrailingZeros(zeroBytes) / Byte.SIZE;
      }
    }
    while (at < end && (text[at] != literal[0] || text[at + last] != literal[last])) {
      at++;
    }
    return at;
  }

  private void scanByAutomaton(byte[] text, int from, int to, Sink sink) {
    Kmp kmp = new Kmp(i -> literal[i], literal.length);
    while (!kmp.isPrepared()) {
      kmp.prepare();
    }
    for (int at = from; at < to; ) {
      if (kmp.offer(text[at])) {
        at++;
        if (kmp.isMatch()) {
          sink.accept(at - literal.length, literal.length);
        }
      }
    }
  }
}
