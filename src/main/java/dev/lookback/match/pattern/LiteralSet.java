package dev.lookback.match.pattern;

import dev.lookback.bytes.Utf8;
import dev.lookback.event.Literal;
import dev.lookback.index.scan.LiteralScan;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.scan.Needle.Sink;
import dev.lookback.index.scan.Spellings;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.folding.CaseFolding;
import dev.lookback.match.folding.FoldedText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A set of literals that are searched for together, exactly or ignoring case. Duplicates count
 * once.
 */
public final class LiteralSet implements Needle {
  /** Up to this many literals are found faster one by one than by the automaton. */
  private static final int FEW = 8;

  /** As many as k, s and i have together. */
  private static final int MAX_WIDE_SPELLINGS = 4;

  private final boolean ignoreCase;

  /** Distinct, sorted, and folded if case is ignored. */
  private final List<byte[]> literals;

  private final List<Spellings> spellings = new ArrayList<>();

  /**
   * When case is ignored, the numbers of the literals that begin or end with an incomplete UTF-8
   * character. Such a byte can match inside a character of the text, which folding might change, so
   * these literals are matched against the original bytes.
   */
  private final List<Integer> cutAtAnEnd = new ArrayList<>();

  /** One scanner for each literal if there are at most {@link #FEW}; otherwise empty. */
  private final List<LiteralScan> scans = new ArrayList<>();

  /**
   * When case is ignored and there are few literals, the non-ASCII characters that can spell a part
   * of one. Note that k, s and i have such spellings.
   */
  private final List<LiteralScan> wideSpellings = new ArrayList<>();

  /** Whether there are too many such characters to look for each. */
  private final boolean hasManyWideSpellings;

  private int maxLength;
  private @Nullable AhoCorasick automaton;

  public LiteralSet(Collection<Literal> given, boolean ignoreCase) {
    this.ignoreCase = ignoreCase;
    TreeSet<byte[]> distinct = new TreeSet<>(Arrays::compareUnsigned);
    given.forEach(literal -> distinct.add(canonical(literal)));
    literals = List.copyOf(distinct);
    TreeSet<byte[]> wide = new TreeSet<>(Arrays::compareUnsigned);
    for (byte[] literal : literals) {
      Spellings pattern = ignoreCase ? CaseFolding.spellings(literal) : Spellings.exactly(literal);
      List<List<byte[]>> pieces = pattern.pieces();
      if (ignoreCase
          && (isInvalidByte(pieces.get(0)) || isInvalidByte(pieces.get(pieces.size() - 1)))) {
        cutAtAnEnd.add(spellings.size());
      }
      spellings.add(pattern);
      if (ignoreCase && literals.size() <= FEW) {
        pieces.forEach(piece -> piece.stream().filter(bytes -> bytes[0] < 0).forEach(wide::add));
      }
      if (literals.size() <= FEW) {
        scans.add(new LiteralScan(literal, ignoreCase));
      }
      maxLength = Math.max(maxLength, pattern.maxLength());
    }
    hasManyWideSpellings = wide.size() > MAX_WIDE_SPELLINGS;
    wide.stream()
        .limit(MAX_WIDE_SPELLINGS)
        .forEach(bytes -> wideSpellings.add(new LiteralScan(bytes, false)));
  }

  public int size() {
    return literals.size();
  }

  /**
   * Returns the extra cost per byte of literals that are suffixes of one another, such as a, aa and
   * aaa. All of them can occur at every byte of the text.
   */
  long nestingWork() {
    int nesting =
        size() <= WorkBudget.FREE_NESTING ? 0 : automaton().mostOutputs() + cutAtAnEnd.size();
    return WorkBudget.NESTED_LITERAL * Math.max(0, nesting - WorkBudget.FREE_NESTING);
  }

  /** Returns the number under which {@link #scanNumbered} reports one of the given literals. */
  public int numberOf(Literal literal) {
    return Collections.binarySearch(literals, canonical(literal), Arrays::compareUnsigned);
  }

  @Override
  public List<Spellings> spellings() {
    return spellings;
  }

  @Override
  public int maxLength() {
    return maxLength;
  }

  @Override
  public void scan(byte[] text, int from, int to, Sink sink) {
    if (canScanEach(text, from, to)) {
      for (LiteralScan scan : scans) {
        scan.scan(text, from, to, sink);
      }
    } else {
      scanNumbered(text, from, to, (literal, index, length) -> sink.accept(index, length));
    }
  }

  /** Returns whether any of the literals occurs in {@code text[from, to)}. */
  public boolean anyOccursIn(byte[] text, int from, int to) {
    if (canScanEach(text, from, to)) {
      return anyOccurs(scans, text, from, to);
    }
    boolean[] isFound = {false};
    scanNumbered(text, from, to, (literal, index, length) -> isFound[0] = true);
    return isFound[0];
  }

  /** Returns whether each of the literals occurs in {@code text[from, to)}. */
  boolean allOccurIn(byte[] text, int from, int to) {
    if (!canScanEach(text, from, to)) {
      BitSet present = new BitSet();
      scanNumbered(text, from, to, (literal, index, length) -> present.set(literal));
      return present.cardinality() == literals.size();
    }
    for (LiteralScan scan : scans) {
      if (!scan.occursIn(text, from, to)) {
        return false;
      }
    }
    return true;
  }

  /**
   * The single-literal scanners fold only ASCII, which is enough unless a wide spelling is there.
   */
  private boolean canScanEach(byte[] text, int from, int to) {
    if (scans.isEmpty()) {
      return false;
    }
    if (wideSpellings.isEmpty() || Utf8.isAscii(text, from, to)) {
      return true;
    }
    return !hasManyWideSpellings && !anyOccurs(wideSpellings, text, from, to);
  }

  private static boolean anyOccurs(List<LiteralScan> choices, byte[] text, int from, int to) {
    for (int i = 0; i < choices.size(); i++) {
      if (choices.get(i).occursIn(text, from, to)) {
        return true;
      }
    }
    return false;
  }

  /** Reports each occurrence in {@code text[from, to)} with the number of its literal. */
  public void scanNumbered(byte[] text, int from, int to, AhoCorasick.Sink sink) {
    if (literals.isEmpty()) {
      return;
    }
    if (!ignoreCase || Utf8.isAscii(text, from, to)) {
      automaton().scan(text, from, to, sink);
      return;
    }
    FoldedText folded = new FoldedText(text, from, to);
    automaton()
        .scan(
            folded.bytes(),
            0,
            folded.length(),
            (literal, index, length) -> {
              if (cutAtAnEnd.isEmpty() || Collections.binarySearch(cutAtAnEnd, literal) < 0) {
                int start = folded.originalIndex(index);
                sink.accept(literal, start, folded.originalIndex(index + length) - start);
              }
            });
    for (int literal : cutAtAnEnd) {
      for (int at = from; at < to; at++) {
        int end = spellings.get(literal).endOfMatch(text, at, to);
        if (end >= 0) {
          sink.accept(literal, at, end - at);
        }
      }
    }
  }

  /** Does {@link #scanNumbered} for this set and another, faster than one after the other. */
  public void scanNumberedWith(
      LiteralSet other,
      byte[] text,
      int from,
      int to,
      AhoCorasick.Sink sink,
      AhoCorasick.Sink otherSink) {
    if (size() > 0 && other.size() > 0 && Utf8.isAscii(text, from, to)) {
      automaton().scanWith(other.automaton(), text, from, to, sink, otherSink);
    } else {
      scanNumbered(text, from, to, sink);
      other.scanNumbered(text, from, to, otherSink);
    }
  }

  public long ramBytesUsed() {
    long bytes = 240 + 32L * scans.size() + automaton().ramBytesUsed();
    for (byte[] literal : literals) {
      bytes += 80 + (ignoreCase ? 24L : 1L) * literal.length;
    }
    return bytes;
  }

  private AhoCorasick automaton() {
    if (automaton == null) {
      automaton = new AhoCorasick(literals, ignoreCase);
    }
    return automaton;
  }

  private byte[] canonical(Literal literal) {
    return ignoreCase ? CaseFolding.fold(literal.bytes()) : literal.bytes();
  }

  private static boolean isInvalidByte(List<byte[]> piece) {
    return piece.get(0).length == 1 && piece.get(0)[0] < 0;
  }
}
