package dev.lookback.match.rule;

import dev.lookback.event.Framing;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.match.Occurrence;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.pattern.FieldLiterals;
import dev.lookback.match.pattern.LiteralSet;
import dev.lookback.match.pattern.RecordView;
import dev.lookback.match.regex.DfaMemory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates many matches on an arriving record at once. An automaton finds the literals of all of
 * them in one pass, so the cost does not grow with their number, and only a match whose literal
 * occurs runs its filters. A match that requires no literal is the exception, and runs on every
 * record.
 *
 * <p>A matcher holds no state of any key, so the keys of one subtask can share it.
 */
final class RecordMatcher {
  /** Is told what a record means for the matches. */
  interface Listener {
    /** Takes a match under which the record matches. */
    void matched(Match match, Matched how);

    /** Is asked before work that can make a match too costly. False skips the match. */
    boolean allows(Match match, long units);
  }

  private final Set<Match> matches;
  private final List<CompiledMatch> compiledMatches = new ArrayList<>();
  private final int allowedWork;

  /** The matches that wait for a pattern, or for a literal of their regex. */
  private final Triggers inText;

  /** Those that wait for a literal of a test on a field, which a JSON escape may hide. */
  private final Triggers inFields;

  private final List<CompiledMatch> untriggered = new ArrayList<>();
  private int reach;
  private long ramBytesUsed;

  /** A match that cannot cost more than {@code allowedWork} for each byte runs without asking. */
  RecordMatcher(Set<Match> matches, Framing framing, DfaMemory memory, int allowedWork) {
    this.allowedWork = allowedWork;
    this.matches = matches;
    Map<Triggers.Choice, Integer> users = new HashMap<>();
    for (Match match : matches) {
      CompiledMatch compiled = new CompiledMatch(match, framing, memory);
      compiledMatches.add(compiled);
      choicesOf(compiled).forEach(choice -> users.merge(choice, 1, Integer::sum));
      ramBytesUsed += 300 + CompiledMatch.patternBytes(match) + compiled.ramBytesUsed();
      for (Literal pattern : match.patterns()) {
        if (CompiledMatch.canSpanRecords(pattern, framing)) {
          reach =
              Math.max(reach, new LiteralSet(List.of(pattern), match.ignoreCase()).maxLength() - 1);
        }
      }
    }
    Map<CompiledMatch, Triggers.Choice> byText = new HashMap<>();
    Map<CompiledMatch, Triggers.Choice> byField = new HashMap<>();
    for (CompiledMatch match : compiledMatches) {
      List<Triggers.Choice> choices = choicesOf(match);
      if (choices.isEmpty()) {
        untriggered.add(match);
      } else {
        // A literal that many rules share would make them all run. But what a costly rule is
        // charged must not depend on the other rules.
        Triggers.Choice chosen =
            mustAsk(match)
                ? choices.get(0)
                : Collections.min(
                    choices, Comparator.comparingInt(each -> users.getOrDefault(each, 0)));
        (match.hasTriggers() && chosen.equals(choices.get(0)) ? byText : byField)
            .put(match, chosen);
      }
    }
    inText = new Triggers(byText);
    inFields = new Triggers(byField);
    ramBytesUsed += inText.ramBytesUsed() + inFields.ramBytesUsed();
  }

  Set<Match> matches() {
    return matches;
  }

  /** Returns how many bytes before a record an occurrence that belongs to it can begin. */
  int reach() {
    return reach;
  }

  long ramBytesUsed() {
    return ramBytesUsed;
  }

  /** Gives the memory of the DFAs back. */
  void release() {
    compiledMatches.forEach(CompiledMatch::release);
  }

  void evaluate(ArrivingRecord record, Listener listener) {
    inText.scan(
        record.text().bytes(),
        Math.max(0, record.from() - reach),
        record.from(),
        record.text().length());
    if (!inText.found.isEmpty()) {
      inText.found.forEach(
          (match, trigger) ->
              evaluate(match, match.hasPatterns() ? trigger : null, record, listener));
      inText.found.clear();
    }
    if (!inFields.isEmpty()) {
      evaluateByFields(record, listener);
    }
    for (CompiledMatch match : untriggered) {
      evaluate(match, null, record, listener);
    }
  }

  private void evaluateByFields(ArrivingRecord record, Listener listener) {
    inFields.scan(record.text().bytes(), record.from(), record.from(), record.to());
    byte[] decoded = record.fields().withoutEscapes();
    inFields.scan(decoded, 0, 0, decoded.length);
    for (CompiledMatch match : inFields.found.keySet()) {
      Occurrence trigger = match.hasPatterns() ? oldestPattern(match, record) : null;
      if (trigger != null || !match.hasPatterns()) {
        evaluate(match, trigger, record, listener);
      }
    }
    inFields.found.clear();
  }

  private @Nullable Occurrence oldestPattern(CompiledMatch match, ArrivingRecord record) {
    @Nullable Occurrence[] oldest = {null};
    match
        .needle()
        .scan(
            record.text().bytes(),
            Math.max(0, record.from() - reach),
            record.text().length(),
            (index, length) -> {
              if (index + length > record.from()) {
                oldest[0] = Occurrence.older(oldest[0], index, length);
              }
            });
    return oldest[0];
  }

  private void evaluate(
      CompiledMatch match, @Nullable Occurrence trigger, ArrivingRecord record, Listener listener) {
    long length = (long) record.to() - record.from();
    boolean mustAsk = mustAsk(match);
    if ((mustAsk && !listener.allows(match.match(), length * match.ruleWorkPerByte()))
        || !match.passes(record.text().bytes(), record.from(), record.to())
        || (mustAsk && !listener.allows(match.match(), length * match.locatingWorkPerByte()))) {
      return;
    }
    RecordView view = match.view(record.fields());
    if (match.passesTests(view)) {
      listener.matched(
          match.match(),
          new Matched(trigger == null ? null : trigger.movedBy(record.text().start()), view));
    }
  }

  private boolean mustAsk(CompiledMatch match) {
    return match.hasFilters() && match.workPerByte() > allowedWork;
  }

  /**
   * Returns the match's triggers, and then the literals of its tests. A field's name is a last
   * resort.
   */
  private static List<Triggers.Choice> choicesOf(CompiledMatch match) {
    List<Triggers.Choice> choices = new ArrayList<>();
    if (match.hasTriggers()) {
      choices.add(new Triggers.Choice(match.triggers(), match.triggersIgnoreCase()));
    }
    for (FieldLiterals set : match.fieldLiterals()) {
      if (choices.isEmpty() || !set.isName()) {
        choices.add(new Triggers.Choice(set.literals(), set.ignoreCase()));
      }
    }
    return choices;
  }
}
