package dev.lookback.match.regex;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.event.Literal;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RejectedException;
import dev.lookback.match.WorkBudget;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A regex that runs on the bytes of one record and answers in byte positions. A {@link LazyDfa}
 * decides whether there is a match, and RE2/J finds out where.
 */
public final class RecordRegex {
  /**
   * The first of a range of old Cyrillic letters that make RE2/J loop forever when it ignores case.
   * It follows a letter's case variants until it is back at the letter, and from these it never is.
   */
  private static final int FIRST_UNFOLDABLE = 0x1C80;

  private static final int LAST_UNFOLDABLE = 0x1C88;

  /** A DFA that takes more work than this to complete does not count as small. */
  private static final long MAX_UNITS_TO_COMPLETE = 20_000_000;

  /** The heap of a DFA without states. */
  private static final int DFA_OVERHEAD_BYTES = 1500;

  private final RegexAnalysis analysis;
  private final Pattern pattern;
  private final DfaMemory memory;
  private @Nullable LazyDfa dfa;
  private long unitsOnText;

  /**
   * Compiles a regex.
   *
   * @throws RejectedException if it is broken or too large
   */
  public RecordRegex(String regex, boolean ignoreCase, DfaMemory memory) {
    this.memory = memory;
    analysis = new RegexAnalysis(regex, ignoreCase);
    if (analysis.ignoresCase() && analysis.names(FIRST_UNFOLDABLE, LAST_UNFOLDABLE)) {
      throw new RejectedException(
          "regex: cannot ignore case in U+1C80 to U+1C88; leave them out of its ranges");
    }
    try {
      pattern = Pattern.compile(regex, ignoreCase ? Pattern.CASE_INSENSITIVE : 0);
    } catch (PatternSyntaxException e) {
      // To ignore case, RE2/J puts a flag before the regex that the user did not write.
      String place = e.getPattern().equals("(?i)" + regex) ? regex : e.getPattern();
      throw new RejectedException(
          "regex: "
              + Objects.requireNonNullElse(
                  RegexDialects.whyRefused(regex),
                  e.getDescription() + (place.length() <= 100 ? ": " + place : "")));
    }
  }

  /** Throws {@link RejectedException} if the regex is broken or too large. */
  public static void check(String regex, boolean ignoreCase) {
    new RecordRegex(regex, ignoreCase, DfaMemory.forSearch());
  }

  /** Returns literals of which every match contains at least one; empty if none are known. */
  public List<Literal> requiredLiterals() {
    return analysis.requiredLiterals().stream().map(Literal::of).toList();
  }

  /** Returns a few sets of literals. Every match contains at least one literal of each set. */
  public List<List<Literal>> requiredSets() {
    return analysis.requiredSets().stream()
        .map(set -> set.stream().map(Literal::of).toList())
        .toList();
  }

  /** Returns whether the required literals may be spelled in any case. */
  public boolean ignoresCase() {
    return analysis.ignoresCase();
  }

  /** Returns about how many instructions the regex compiles to. */
  public long steps() {
    return analysis.steps();
  }

  public long ramBytesUsed() {
    return analysis.compiledBytes() + DFA_OVERHEAD_BYTES;
  }

  /** Returns what RE2/J costs for each byte, in {@link WorkBudget} units. */
  public long workPerByteWithoutDfa() {
    return WorkBudget.REGEX_BYTE + steps();
  }

  /** Returns whether a rule's DFA has room for all its states, whatever ASCII text it reads. */
  public boolean hasSmallDfa() {
    return new LazyDfa(new RegexProgram(pattern), DfaMemory.forRules(Long.MAX_VALUE))
        .tryComplete(MAX_UNITS_TO_COMPLETE);
  }

  /**
   * Returns the work that the regex has really done so far. Unlike a charge, it depends on the
   * DFA's memory.
   */
  public long unitsSpent() {
    return unitsOnText + (dfa == null ? 0 : dfa.unitsSpent());
  }

  /** Gives the DFA's memory back. */
  public void release() {
    if (dfa != null) {
      dfa.clear();
    }
  }

  /** Returns whether {@code text[from, to)} has a match. */
  public boolean matches(byte[] text, int from, int to) {
    if (dfa == null) {
      dfa = new LazyDfa(new RegexProgram(pattern), memory);
    }
    unitsOnText += WorkBudget.DFA_BYTE * (to - from);
    LazyDfa.Verdict verdict = dfa.run(text, from, to);
    return verdict == LazyDfa.Verdict.UNDECIDED
        ? find(LosslessUtf8.decode(text, from, to)) != null
        : verdict == LazyDfa.Verdict.MATCH;
  }

  /**
   * Returns the first match in a text that {@link LosslessUtf8} has decoded. Given bytes, RE2/J
   * would miss matches that follow a stray continuation byte. This is slow.
   */
  public @Nullable Found find(String text) {
    unitsOnText += workPerByteWithoutDfa() * text.length();
    Matcher matcher = pattern.matcher(text);
    return matcher.find() ? new Found(text, matcher) : null;
  }

  /** Returns the names of the regex's groups. */
  public Set<String> groupNames() {
    return pattern.namedGroups().keySet();
  }

  /** A match in a text. */
  public static final class Found {
    private final String text;
    private final Matcher matcher;

    private Found(String text, Matcher matcher) {
      this.text = text;
      this.matcher = matcher;
    }

    /** Returns its place, in bytes from the start of the text. */
    public Occurrence occurrence() {
      return new Occurrence(
          LosslessUtf8.encodedLength(text, 0, matcher.start()),
          LosslessUtf8.encodedLength(text, matcher.start(), matcher.end()));
    }

    /** Returns the text of a named group, or null if the group took no part. */
    public @Nullable String group(String name) {
      return matcher.group(name);
    }
  }
}
