package dev.lookback.index.filter;

import dev.lookback.index.scan.Needle;
import dev.lookback.index.scan.Spellings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Asks {@link ChunkFilter}s whether a needle can occur in a chunk, or across the border between
 * two. An answer of false is certain.
 *
 * <p>Each pattern becomes a list of <em>clauses</em>, one for each of its characters. A clause
 * holds the grams that end with that character in any spelling, so every occurrence has one gram of
 * every clause.
 */
public final class GramProbe {
  /** With more patterns than this, nearly every chunk would pass for one of them. */
  private static final int MAX_PATTERNS = 256;

  /** Only this many characters at the start of a pattern are tested. */
  private static final int MAX_PIECES = 256;

  private static final int NON_ASCII_BITS = 0x80808080;

  private final Clauses[] patterns;

  /** The hashes of all tested grams, including those that end inside a character. */
  private final BitSet grams = new BitSet(1 << ChunkFilter.HASH_BITS);

  private GramProbe(List<Spellings> spellings) {
    patterns = new Clauses[spellings.size()];
    Arrays.setAll(patterns, i -> new Clauses(spellings.get(i)));
  }

  /** Returns the probe for a needle, or null if filters cannot rule the needle out. */
  public static @Nullable GramProbe of(Needle needle) {
    if (needle.spellings().size() > MAX_PATTERNS) {
      return null;
    }
    GramProbe probe = new GramProbe(needle.spellings());
    return Arrays.stream(probe.patterns).anyMatch(each -> each.inAnyText.isEmpty()) ? null : probe;
  }

  /** Returns whether an occurrence may lie wholly in the chunk. */
  public boolean mayHold(ChunkFilter chunk) {
    for (Clauses pattern : patterns) {
      if (pattern.allIn(chunk)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns whether an occurrence may begin in a chunk and end after it.
   *
   * @param right the filter of the next chunk, or null if that has none
   */
  public boolean mayCross(ChunkFilter left, @Nullable ChunkFilter right) {
    if (right == null || Math.min(left.length(), right.length()) < GramFilter.GRAM) {
      return true;
    }
    long border = Integer.toUnsignedLong(left.tail()) | (long) right.head() << Integer.SIZE;
    int first = ChunkFilter.hash((int) (border >>> 8));
    int second = ChunkFilter.hash((int) (border >>> 16));
    int third = ChunkFilter.hash((int) (border >>> 24));
    boolean hasGramOnBorder = grams.get(first) || grams.get(second) || grams.get(third);
    for (Clauses pattern : patterns) {
      if (pattern.isCutShort && pattern.allIn(left)) {
        return true;
      }
      if (hasGramOnBorder
          && (pattern.testedBytes > right.length()
              || pattern.all(
                  hash ->
                      hash == first
                          || hash == second
                          || hash == third
                          || left.has(hash)
                          || right.has(hash)))) {
        return true;
      }
    }
    return false;
  }

  /** The clauses of one pattern, as hashes. */
  private final class Clauses {
    private final List<int[]> inAnyText = new ArrayList<>();

    /**
     * The same clauses without their non-ASCII grams, which k, s and i add when case is ignored.
     */
    private final List<int[]> inAsciiText = new ArrayList<>();

    /** Whether the pattern goes on after the tested part. */
    private final boolean isCutShort;

    /** The length of the tested part's longest spelling. */
    private int testedBytes;

    /** The clause that ruled out the previous chunk. It is likely to rule out the next. */
    private int lastFailed;

    Clauses(Spellings pattern) {
      List<List<byte[]>> pieces = piecesOf(pattern);
      isCutShort = pieces.size() > MAX_PIECES;
      Set<Ending> endings = Set.of(new Ending(0, 0));
      for (List<byte[]> piece : pieces.subList(0, Math.min(pieces.size(), MAX_PIECES))) {
        Set<Ending> longer = new HashSet<>(4);
        int longest = 0;
        for (byte[] alternative : piece) {
          longest = Math.max(longest, alternative.length);
          for (Ending ending : endings) {
            longer.add(extend(ending, alternative));
          }
        }
        testedBytes += longest;
        endings = longer;
        addClause(endings);
      }
    }

    boolean allIn(ChunkFilter chunk) {
      List<int[]> clauses = chunk.isAscii() ? inAsciiText : inAnyText;
      if (!hasAny(chunk, clauses.get(lastFailed))) {
        return false;
      }
      for (int i = 0; i < clauses.size(); i++) {
        if (!hasAny(chunk, clauses.get(i))) {
          lastFailed = i;
          return false;
        }
      }
      return true;
    }

    boolean all(IntPredicate isPresent) {
      for (int[] clause : inAnyText) {
        boolean holds = false;
        for (int hash : clause) {
          holds |= isPresent.test(hash);
        }
        if (!holds) {
          return false;
        }
      }
      return true;
    }

    private Ending extend(Ending ending, byte[] bytes) {
      int gram = ending.gram();
      int length = ending.length();
      for (byte next : bytes) {
        gram = GramFilter.append(gram, next) | ChunkFilter.CASE_BITS;
        length = Math.min(GramFilter.GRAM, length + 1);
        if (length == GramFilter.GRAM) {
          grams.set(ChunkFilter.hash(gram));
        }
      }
      return new Ending(gram, length);
    }

    private void addClause(Set<Ending> endings) {
      int[] hashes = new int[endings.size()];
      int ascii = 0;
      int other = hashes.length;
      for (Ending ending : endings) {
        if (ending.length() < GramFilter.GRAM) {
          return;
        }
        hashes[(ending.gram() & NON_ASCII_BITS) == 0 ? ascii++ : --other] =
            ChunkFilter.hash(ending.gram());
      }
      inAnyText.add(hashes);
      inAsciiText.add(Arrays.copyOf(hashes, ascii));
    }
  }

  /** The last bytes of one way to spell the start of a pattern, and how many of them there are. */
  private record Ending(int gram, int length) {}

  private static boolean hasAny(ChunkFilter chunk, int[] hashes) {
    for (int hash : hashes) {
      if (chunk.has(hash)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the pattern's pieces. An exact literal is cut into its first bytes. */
  private static List<List<byte[]>> piecesOf(Spellings pattern) {
    if (!pattern.isExact()) {
      return pattern.pieces();
    }
    byte[] literal = pattern.pieces().get(0).get(0);
    List<List<byte[]>> pieces = new ArrayList<>();
    for (int i = 0; i < Math.min(literal.length, MAX_PIECES + 1); i++) {
      pieces.add(List.of(new byte[] {literal[i]}));
    }
    return pieces;
  }
}
