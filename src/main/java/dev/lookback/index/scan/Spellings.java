package dev.lookback.index.scan;

import java.util.Arrays;
import java.util.List;

/**
 * All the byte strings that count as one pattern, such as {@code ab}, {@code aB}, {@code Ab} and
 * {@code AB} when case is ignored.
 *
 * <p>The pattern is a sequence of pieces, and each piece has one or more alternatives. A spelling
 * is one alternative of each piece, in order. An exact literal is one piece with one alternative.
 * No alternative may be empty, or be a prefix of another of its piece. The arrays are not copied,
 * and nobody may change them.
 *
 * @param pieces the alternatives of each piece
 */
public record Spellings(List<List<byte[]>> pieces) {
  /** Returns the one spelling of a literal that is matched byte for byte. */
  public static Spellings exactly(byte[] literal) {
    return new Spellings(List.of(List.of(literal)));
  }

  /** Returns whether there is only one piece, with only one alternative. */
  public boolean isExact() {
    return pieces.size() == 1 && pieces.get(0).size() == 1;
  }

  /** Returns the length in bytes of the longest spelling. */
  public int maxLength() {
    int length = 0;
    for (List<byte[]> piece : pieces) {
      int longest = 0;
      for (byte[] alternative : piece) {
        longest = Math.max(longest, alternative.length);
      }
      length += longest;
    }
    return length;
  }

  /** Sets {@code present[b]} for every unsigned byte value b that occurs in some spelling. */
  public void markBytes(boolean[] present) {
    for (List<byte[]> piece : pieces) {
      for (byte[] alternative : piece) {
        for (byte value : alternative) {
          present[value & 0xff] = true;
        }
      }
    }
  }

  /** Returns where the spelling that begins at {@code text[from]} ends, or -1 if none does. */
  public int endOfMatch(byte[] text, int from, int to) {
    int at = from;
    for (int i = 0; i < pieces.size() && at >= 0; i++) {
      int start = at;
      at = -1;
      for (byte[] alternative : pieces.get(i)) {
        int end = start + alternative.length;
        if (end <= to && Arrays.equals(alternative, 0, alternative.length, text, start, end)) {
          at = end;
        }
      }
    }
    return at;
  }
}
