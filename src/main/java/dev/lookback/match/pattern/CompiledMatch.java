package dev.lookback.match.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RejectedException;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.regex.RecordRegex;
import dev.lookback.match.regex.RegexAnalysis;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Match} compiled into two stages. The <em>triggers</em> are literals that a search looks
 * for to find candidate records. The <em>filters</em> ({@code all}, {@code none} and the regex) are
 * then evaluated on each candidate.
 */
public final class CompiledMatch {
  private static final long BYTES_PER_LITERAL_BYTE = 48;
  private static final long BYTES_PER_FILTER = 2000;

  private final Match match;
  private final @Nullable LiteralSet all;
  private final @Nullable LiteralSet none;
  private final @Nullable RecordRegex regex;
  private @Nullable Needle needle;

  /**
   * Compiles a match whose literals have been checked.
   *
   * @throws RejectedException if its regex is broken or too large
   */
  public CompiledMatch(Match match) {
    this.match = match;
    all = match.all().isEmpty() ? null : new LiteralSet(match.all(), match.ignoreCase());
    none = match.none().isEmpty() ? null : new LiteralSet(match.none(), match.ignoreCase());
    regex = match.regex() == null ? null : new RecordRegex(match.regex(), match.ignoreCase());
  }

  public Match match() {
    return match;
  }

  /**
   * Returns whether the match has patterns. If so, they are the triggers and their occurrences are
   * reported. If not, the regex's first match in each record is reported.
   */
  public boolean hasPatterns() {
    return !match.patterns().isEmpty();
  }

  /**
   * Returns literals of which at least one occurs wherever a record matches. The list is empty if
   * no such literals are known, and every record must then be evaluated.
   */
  public List<Literal> triggers() {
    return (hasPatterns() || regex == null) ? match.patterns() : regex.requiredLiterals();
  }

  public boolean triggersIgnoreCase() {
    return (hasPatterns() || regex == null) ? match.ignoreCase() : regex.ignoresCase();
  }

  /** Returns the triggers in the form that the index takes. */
  public Needle needle() {
    if (needle == null) {
      List<Literal> triggers = triggers();
      needle =
          triggers.size() == 1 && !triggersIgnoreCase()
              ? new ExactNeedle(triggers.get(0).bytes())
              : new LiteralSet(triggers, triggersIgnoreCase());
    }
    return needle;
  }

  /** Returns whether there is any filter, so that a candidate record's text must be read. */
  public boolean hasFilters() {
    return all != null || none != null || regex != null;
  }

  /** Returns the cost, in {@link WorkBudget} units, of evaluating one byte of a record. */
  public long workPerByte() {
    return WorkBudget.FILTERED_BYTE
        + nestingWork(all)
        + nestingWork(none)
        + (regex == null ? 0 : WorkBudget.REGEX_BYTE + regex.steps());
  }

  /** Returns the cost per byte of searching for the triggers, beyond that of an ordinary scan. */
  public long searchWorkPerByte() {
    return needle() instanceof LiteralSet literals ? nestingWork(literals) : 0;
  }

  /**
   * Returns the extra cost per byte of literals that are suffixes of one another, such as a, aa and
   * aaa. All of them can occur at every byte of the text.
   */
  private static long nestingWork(@Nullable LiteralSet literals) {
    return (literals == null || literals.size() <= WorkBudget.FREE_NESTING)
        ? 0
        : WorkBudget.NESTED_LITERAL * Math.max(0, literals.nesting() - WorkBudget.FREE_NESTING);
  }

  /**
   * Runs the filters on the record in {@code text[from, to)}.
   *
   * @return null if the record fails a filter; otherwise the regex's first match, or the whole
   *     record if there is no regex
   */
  public @Nullable Occurrence evaluate(byte[] text, int from, int to) {
    if ((all != null && countPresent(all, text, from, to) < all.size())
        || (none != null && countPresent(none, text, from, to) > 0)) {
      return null;
    }
    return regex == null ? new Occurrence(from, to - from) : regex.find(text, from, to);
  }

  public long ramBytesUsed() {
    return 100
        + (all == null ? 0 : all.ramBytesUsed())
        + (none == null ? 0 : none.ramBytesUsed())
        + (regex == null ? 0 : regex.ramBytesUsed());
  }

  /** Returns the bytes in a match's literals and regex together. */
  public static long patternBytes(Match match) {
    return bytesOf(match.patterns())
        + bytesOf(match.all())
        + bytesOf(match.none())
        + (match.regex() == null ? 0 : match.regex().getBytes(UTF_8).length);
  }

  /** Estimates the heap of a valid match and its share of an automaton, without compiling it. */
  public static long estimateBytes(Match match) {
    int filters = (match.all().isEmpty() ? 0 : 1) + (match.none().isEmpty() ? 0 : 1);
    return BYTES_PER_LITERAL_BYTE * patternBytes(match)
        + BYTES_PER_FILTER * filters
        + (match.regex() == null
            ? 0
            : new RegexAnalysis(match.regex(), match.ignoreCase()).compiledBytes());
  }

  private static long bytesOf(List<Literal> literals) {
    long bytes = 0;
    for (Literal literal : literals) {
      bytes += literal.length();
    }
    return bytes;
  }

  private static int countPresent(LiteralSet literals, byte[] text, int from, int to) {
    BitSet present = new BitSet();
    literals.scanNumbered(text, from, to, (literal, index, length) -> present.set(literal));
    return present.cardinality();
  }
}
