package dev.lookback.match.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.event.Filter;
import dev.lookback.event.Framing;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Rule;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.match.RejectedException;
import dev.lookback.match.WorkBudget;
import dev.lookback.match.field.RecordFields;
import dev.lookback.match.regex.DfaMemory;
import dev.lookback.match.regex.RecordRegex;
import dev.lookback.match.regex.RegexAnalysis;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Match} compiled into two stages. The <em>triggers</em> are literals that a search looks
 * for to find candidate records. The <em>filters</em> ({@code all}, {@code none}, the regex and the
 * tests on fields) are then evaluated on each candidate.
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
  private final @Nullable CompiledFilter filter;

  /** The match's own regex and those of its filter. */
  private final List<RecordRegex> regexes = new ArrayList<>();

  /** Whether a record that ends in a line ending of its own is also tried without it. */
  private final boolean retriesWithoutEnding;

  private final boolean hasTriggers;
  private @Nullable List<LiteralSet> required;
  private @Nullable Needle needle;
  private @Nullable Long ruleWorkPerByte;

  /**
   * Compiles a match whose literals have been checked.
   *
   * @throws RejectedException if a regex or the filter is broken or too large
   */
  public CompiledMatch(Match match, Framing framing, DfaMemory memory) {
    this.match = match;
    all = match.all().isEmpty() ? null : new LiteralSet(match.all(), match.ignoreCase());
    none = match.none().isEmpty() ? null : new LiteralSet(match.none(), match.ignoreCase());
    regex =
        match.regex() == null ? null : new RecordRegex(match.regex(), match.ignoreCase(), memory);
    filter =
        match.filter() == null
            ? null
            : new CompiledFilter(
                match.filter(),
                match.ignoreCase(),
                regex == null ? Set.of() : regex.groupNames(),
                memory);
    if (regex != null) {
      regexes.add(regex);
    }
    if (filter != null) {
      regexes.addAll(filter.regexes());
    }
    // Only a regex that can ask for the end of the text gains a match when the ending is cut off.
    retriesWithoutEnding =
        framing == Framing.LINES
            && match.regex() != null
            && (match.regex().contains("$") || match.regex().contains("\\z"));
    hasTriggers = !triggers().isEmpty();
  }

  /**
   * Compiles a rule's match for a search, which leaves out the records that lack the field {@code
   * distinct}.
   */
  public static CompiledMatch forSearch(Rule rule, Framing framing) {
    Match match = rule.match();
    if (rule.distinct() != null) {

      Filter exists = Filter.field(rule.distinct()).exists(true);
      match =
          match.withFilter(match.filter() == null ? exists : Filter.and(match.filter(), exists));
    }
    return new CompiledMatch(match, framing, DfaMemory.forSearch());
  }

  public Match match() {
    return match;
  }

  /**
   * Returns whether the match has patterns. If so, they are the triggers and their occurrences are
   * reported. If not, each record has one, which {@link RecordView#locate} finds.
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
    if (required == null) {
      required = findRequired();
    }
    return required;
  }

  /** Returns the sets of literals that the tests on fields require, the best first. */
  public List<FieldLiterals> fieldLiterals() {
    return filter == null ? List.of() : filter.required().stream().limit(MAX_REQUIRED).toList();
  }

  private List<LiteralSet> findRequired() {
    List<LiteralSet> sets = new ArrayList<>();
    match.all().stream()
        .distinct()
        .sorted(Comparator.comparingInt(literal -> -literal.length()))
        .limit(MAX_REQUIRED)
        .forEach(literal -> sets.add(new LiteralSet(List.of(literal), match.ignoreCase())));
    if (regex != null) {
      boolean ignoresCase = regex.ignoresCase();
      regex.requiredSets().stream()
          .skip(hasPatterns() ? 0 : 1)
          .filter(set -> set.size() <= MAX_REQUIRED)
          .forEach(set -> sets.add(new LiteralSet(set, ignoresCase)));
    }
    fieldLiterals().stream()
        .map(FieldLiterals::withEscapes)
        .filter(set -> set.nestingWork() == 0)
        .forEach(sets::add);
    return sets;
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
    return all != null || none != null || regex != null || filter != null;
  }

  /** Returns the cost, in {@link WorkBudget} units, of evaluating one byte of a record. */
  public long workPerByte() {
    long work = literalWorkPerByte();
    for (RecordRegex each : regexes) {
      work += each.workPerByteWithoutDfa();
    }
    return work;
  }

  /** Returns what the filters cost a rule for each byte. The first call may take milliseconds. */
  public long ruleWorkPerByte() {
    if (ruleWorkPerByte == null) {
      ruleWorkPerByte =
          literalWorkPerByte()
              + regexes.stream()
                  .mapToLong(
                      each ->
                          each.hasSmallDfa() ? WorkBudget.DFA_BYTE : each.workPerByteWithoutDfa())
                  .sum();
    }
    return ruleWorkPerByte;
  }

  /** Returns what finding the regex's match and its groups can add to {@link #ruleWorkPerByte}. */
  public long locatingWorkPerByte() {
    return regex == null || (hasPatterns() && regex.groupNames().isEmpty())
        ? 0
        : workPerByte() - ruleWorkPerByte();
  }

  /** Returns the cost for each byte of reading fields from a record that has passed the filters. */
  public long fieldsWorkPerByte() {
    return filter == null ? WorkBudget.PARSED_BYTE : 0;
  }

  /** Returns the part of {@link #workPerByte} that is not that of a regex. */
  public long literalWorkPerByte() {
    return WorkBudget.FILTERED_BYTE
        + (all == null ? 0 : all.nestingWork())
        + (none == null ? 0 : none.nestingWork())
        + (filter == null ? 0 : filter.workPerByte());
  }

  /** Returns the work that the regexes have really done so far. */
  public long regexUnitsSpent() {
    long units = 0;
    for (int i = 0; i < regexes.size(); i++) {
      units += regexes.get(i).unitsSpent();
    }
    return units;
  }

  /** Returns the cost per byte of searching for the triggers, beyond that of an ordinary scan. */
  public long searchWorkPerByte() {
    return needle() instanceof LiteralSet literals ? literals.nestingWork() : 0;
  }

  /**
   * Returns whether the record in {@code text[from, to)} passes {@code all}, {@code none} and the
   * regex.
   */
  public boolean passes(byte[] text, int from, int to) {
    return (all == null || all.allOccurIn(text, from, to))
        && (none == null || !none.anyOccursIn(text, from, to))
        && (regex == null
            || regex.matches(text, from, to)
            || matchesWithoutEnding(regex, text, from, to));
  }

  /** Returns this match's view of a record that {@link #passes}. */
  public RecordView view(RecordFields record) {
    return new RecordView(regex, retriesWithoutEnding, record);
  }

  /** Returns whether a record's fields pass the match's tests, if it has any. */
  public boolean passesTests(RecordView record) {
    return filter == null || filter.holds(record);
  }

  private boolean matchesWithoutEnding(RecordRegex tried, byte[] text, int from, int to) {
    if (!retriesWithoutEnding) {
      return false;
    }
    int end = to > from && text[to - 1] == '\n' ? to - 1 : to;
    end -= end > from && text[end - 1] == '\r' ? 1 : 0;
    return end < to && tried.matches(text, from, end);
  }

  /** Gives the memory of the DFAs back. */
  public void release() {
    regexes.forEach(RecordRegex::release);
  }

  public long ramBytesUsed() {
    return 100
        + (all == null ? 0 : all.ramBytesUsed())
        + (none == null ? 0 : none.ramBytesUsed())
        + (regex == null ? 0 : regex.ramBytesUsed())
        + CompiledFilter.estimateBytes(match.filter(), match.ignoreCase());
  }

  /** Returns the bytes in a match's literals, regex and filter together. */
  public static long patternBytes(Match match) {
    return bytesOf(match.patterns())
        + bytesOf(match.all())
        + bytesOf(match.none())
        + CompiledFilter.size(match.filter())
        + (match.regex() == null ? 0 : match.regex().getBytes(UTF_8).length);
  }

  /** Estimates the heap of a valid match and its share of an automaton, without compiling it. */
  public static long estimateBytes(Match match) {
    int filters = (match.all().isEmpty() ? 0 : 1) + (match.none().isEmpty() ? 0 : 1);
    return BYTES_PER_LITERAL_BYTE * patternBytes(match)
        + BYTES_PER_FILTER * filters
        + CompiledFilter.estimateBytes(match.filter(), match.ignoreCase())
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
