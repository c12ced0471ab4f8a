package dev.lookback.match.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Framing;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RejectedException;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.regex.DfaMemory;
import dev.lookback.match.regex.RecordRegex;
import dev.lookback.match.regex.RegexAnalysis;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Match} compiled into two stages. The <em>triggers</em> are literals that a search looks
 * for to find candidate records. The <em>filters</em> ({@code all}, {@code none} and the regex) are
 * then evaluated on each candidate.
 */
public final class CompiledMatch {
  private static final long BYTES_PER_LITERAL_BYTE = 48;
  private static final long BYTES_PER_FILTER = 2000;

  /** The most literals of {@code all} that a search may lead with, and the most in one such set. */
  private static final int MAX_REQUIRED = 8;

  private final Match match;
  private final @Nullable LiteralSet all;
  private final @Nullable LiteralSet none;
  private final @Nullable RecordRegex regex;
  private final boolean hasTriggers;
  private @Nullable Needle needle;
  private @Nullable Boolean hasSmallDfa;

  /**
   * Compiles a match whose literals have been checked.
   *
   * @throws RejectedException if its regex is broken or too large
   */
  public CompiledMatch(Match match, DfaMemory memory) {
    this.match = match;
    all = match.all().isEmpty() ? null : new LiteralSet(match.all(), match.ignoreCase());
    none = match.none().isEmpty() ? null : new LiteralSet(match.none(), match.ignoreCase());
    regex =
        match.regex() == null ? null : new RecordRegex(match.regex(), match.ignoreCase(), memory);
    hasTriggers = !triggers().isEmpty();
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

  public boolean hasTriggers() {
    return hasTriggers;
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

  /**
   * Returns sets of literals besides the triggers, of each of which a matching record holds one. A
   * search may look for one of these instead, if it is rarer.
   */
  public List<LiteralSet> requiredBesidesTriggers() {
    List<LiteralSet> required = new ArrayList<>();
    match.all().stream()
        .distinct()
        .sorted(Comparator.comparingInt(literal -> -literal.length()))
        .limit(MAX_REQUIRED)
        .forEach(literal -> required.add(new LiteralSet(List.of(literal), match.ignoreCase())));
    if (regex != null) {
      boolean ignoresCase = regex.ignoresCase();
      regex.requiredSets().stream()
          .skip(hasPatterns() ? 0 : 1)
          .filter(set -> set.size() <= MAX_REQUIRED)
          .forEach(set -> required.add(new LiteralSet(set, ignoresCase)));
    }
    return required;
  }

  /** Returns whether an occurrence of a pattern can begin before the record that it belongs to. */
  public boolean canSpanRecords(Framing framing) {
    return match.patterns().stream().anyMatch(pattern -> canSpanRecords(pattern, framing));
  }

  /** Returns whether an occurrence of a literal can have bytes of two records. */
  public static boolean canSpanRecords(Literal literal, Framing framing) {
    byte[] bytes = literal.bytes();
    for (int i = 0; i < bytes.length - 1; i++) {
      if (bytes[i] == '\n') {
        return true;
      }
    }
    return framing == Framing.RAW;
  }

  /** Returns whether there is any filter, so that a candidate record's text must be read. */
  public boolean hasFilters() {
    return all != null || none != null || regex != null;
  }

  /** Returns the cost, in {@link WorkBudget} units, of evaluating one byte of a record. */
  public long workPerByte() {
    return literalWorkPerByte() + (regex == null ? 0 : regex.workPerByteWithoutDfa());
  }

  /**
   * Returns what {@link #passes} costs a rule for each byte. The first call may take milliseconds.
   */
  public long ruleWorkPerByte() {
    return regex != null && hasSmallDfa()
        ? literalWorkPerByte() + WorkBudget.DFA_BYTE
        : workPerByte();
  }

  /** Returns what {@link #locate} adds to {@link #ruleWorkPerByte}. */
  public long locatingWorkPerByte() {
    return hasPatterns() ? 0 : workPerByte() - ruleWorkPerByte();
  }

  private boolean hasSmallDfa() {
    if (hasSmallDfa == null) {
      hasSmallDfa = regex != null && regex.hasSmallDfa();
    }
    return hasSmallDfa;
  }

  /** Returns the part of {@link #workPerByte} that is not the regex's. */
  public long literalWorkPerByte() {
    return WorkBudget.FILTERED_BYTE + nestingWork(all) + nestingWork(none);
  }

  /** Returns the work that the regex has really done so far. */
  public long regexUnitsSpent() {
    return regex == null ? 0 : regex.unitsSpent();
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

  /** Returns whether the record in {@code text[from, to)} passes the filters. */
  public boolean passes(byte[] text, int from, int to) {
    return (all == null || all.allOccurIn(text, from, to))
        && (none == null || !none.anyOccursIn(text, from, to))
        && (regex == null || regex.matches(text, from, to));
  }

  /** Returns the regex's first match in a record that {@link #passes}. */
  public Occurrence locate(byte[] text, int from, int to) {
    return Objects.requireNonNull(Objects.requireNonNull(regex).find(text, from, to));
  }

  /** Gives the memory of the regex's DFA back. */
  public void release() {
    if (regex != null) {
      regex.release();
    }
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
}
