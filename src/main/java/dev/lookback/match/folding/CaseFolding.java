package dev.lookback.match.folding;

import dev.lookback.bytes.Utf8;
import dev.lookback.index.scan.Spellings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/** Defines which code points are equal when case is ignored, independently of the locale. */
public final class CaseFolding {
  /** The end of Unicode's plane 1. Later planes have no letters with case. */
  private static final int LAST_CASED = 0x1FFFF;

  /** For each folded code point that has other cases, the UTF-8 of all that fold to it. */
  private static final Map<Integer, List<byte[]>> SPELLINGS = spellingsByFold();

  private CaseFolding() {}

  /** Returns the representative of all code points that equal this one when case is ignored. */
  public static int fold(int codePoint) {
    return Character.toLowerCase(Character.toUpperCase(codePoint));
  }

  /** Returns the literal with every character folded. Invalid bytes stay as they are. */
  public static byte[] fold(byte[] literal) {
    byte[] folded = new byte[2 * literal.length];
    int length = 0;
    for (int at = 0; at < literal.length; ) {
      int codePoint = Utf8.codePointAt(literal, at, literal.length);
      if (codePoint == Utf8.INVALID) {
        folded[length++] = literal[at];
      } else {
        length = Utf8.encode(fold(codePoint), folded, length);
      }
      at += Utf8.length(codePoint);
    }
    return Arrays.copyOf(folded, length);
  }

  /**
   * Returns all byte strings that equal a folded literal when case is ignored. The result has one
   * piece for each character or invalid byte.
   */
  public static Spellings spellings(byte[] folded) {
    List<List<byte[]>> pieces = new ArrayList<>(folded.length);
    for (int at = 0; at < folded.length; ) {
      int codePoint = Utf8.codePointAt(folded, at, folded.length);
      int end = at + Utf8.length(codePoint);
      List<byte[]> cased = SPELLINGS.get(codePoint);
      pieces.add(cased != null ? cased : List.of(Arrays.copyOfRange(folded, at, end)));
      at = end;
    }
    return new Spellings(List.copyOf(pieces));
  }

  private static Map<Integer, List<byte[]>> spellingsByFold() {
    Map<Integer, TreeSet<Integer>> classes = new HashMap<>();
    for (int codePoint = 0; codePoint <= LAST_CASED; codePoint++) {
      int folded = fold(codePoint);
      if (folded != codePoint) {
        classes.computeIfAbsent(folded, first -> new TreeSet<>(List.of(first))).add(codePoint);
      }
    }
    Map<Integer, List<byte[]>> spellings = new HashMap<>();
    classes.forEach(
        (folded, members) ->
            spellings.put(folded, List.copyOf(members.stream().map(CaseFolding::encode).toList())));
    return spellings;
  }

  private static byte[] encode(int codePoint) {
    byte[] bytes = new byte[Utf8.length(codePoint)];
    Utf8.encode(codePoint, bytes, 0);
    return bytes;
  }
}
