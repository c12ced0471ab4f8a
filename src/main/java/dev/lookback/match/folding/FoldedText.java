package dev.lookback.match.folding;

import dev.lookback.bytes.Utf8;
import java.util.Arrays;

/**
 * A copy of some text in which the non-ASCII characters are case-folded, with a mapping back to
 * positions in the original. The mapping is needed because folding can change a character's length:
 * U+0130 takes two bytes, and its folded form one. ASCII is left for the automaton to fold.
 */
public final class FoldedText {
  private final byte[] bytes;
  private final int origin;
  private int length;

  /** For each character whose length changed, the index in the folded text at which it ends. */
  private int[] shiftEnds = new int[0];

  /** For each of {@link #shiftEnds}, how much longer the original is than the copy up to there. */
  private int[] drifts = new int[0];

  private int shifts;

  public FoldedText(byte[] text, int from, int to) {
    origin = from;
    // Folding makes a character at most 1.5 times as long.
    bytes = new byte[(to - from) + (to - from) / 2];
    for (int at = from; at < to; ) {
      int codePoint = Utf8.codePointAt(text, at, to);
      if (codePoint < 0x80) {
        bytes[length++] = text[at++];
        continue;
      }
      int folded = CaseFolding.fold(codePoint);
      length = Utf8.encode(folded, bytes, length);
      at += Utf8.length(codePoint);
      if (Utf8.length(folded) != Utf8.length(codePoint)) {
        addShift(at - from - length);
      }
    }
  }

  public byte[] bytes() {
    return bytes;
  }

  public int length() {
    return length;
  }

  /** Returns the index in the original text of a character boundary in the folded one. */
  public int originalIndex(int foldedIndex) {
    int found = Arrays.binarySearch(shiftEnds, 0, shifts, foldedIndex);
    int latest = found >= 0 ? found : -found - 2;
    return origin + foldedIndex + (latest < 0 ? 0 : drifts[latest]);
  }

  private void addShift(int drift) {
    if (shifts == drifts.length) {
      shiftEnds = Arrays.copyOf(shiftEnds, 2 * shifts + 4);
      drifts = Arrays.copyOf(drifts, 2 * shifts + 4);
    }
    shiftEnds[shifts] = length;
    drifts[shifts++] = drift;
  }
}
