package dev.lookback.match.rule;

import dev.lookback.event.Framing;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.match.Occurrence;
import dev.lookback.match.pattern.AhoCorasick;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.pattern.LiteralSet;
import dev.lookback.match.regex.DfaMemory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates many matches on an arriving record at once. An automaton finds the triggers of all of
 * them in one pass, so the cost does not grow with their number, and only a match whose trigger
 * occurs runs its filters. A regex without triggers is the exception, and runs on every record.
 *
 * <p>A matcher holds no state of any key, so the keys of one subtask can share it.
 */
final class RecordMatcher {
  /** Is told what a record means for the matches. */
  interface Listener {
    /** Takes a match under which the record matches, with its oldest occurrence there. */
    void matched(Match match, Occurrence occurrence);

    /** Is asked before work that can make a match too costly. False skips the match. */
    boolean allows(Match match, long units);
  }

  private final Set<Match> matches;
  private final List<CompiledMatch> compiledMatches = new ArrayList<>();
  private final int allowedWork;
  private final List<Triggers> triggers = new ArrayList<>();

  /** The matches that have no trigger, because their regex requires no literal. */
  private final List<CompiledMatch> untriggered = new ArrayList<>();

  /** Scratch: the oldest trigger of each match in the current record. */
  private final Map<CompiledMatch, Occurrence> triggered = new HashMap<>();

  private int recordStart;
  private int reach;
  private long ramBytesUsed;

  /** A match that cannot cost more than {@code allowedWork} for each byte runs without asking. */
  RecordMatcher(Set<Match> matches, Framing framing, DfaMemory memory, int allowedWork) {
    this.allowedWork = allowedWork;
    this.matches = matches;
    List<CompiledMatch> exact = new ArrayList<>();
    List<CompiledMatch> folded = new ArrayList<>();
    for (Match match : matches) {
      CompiledMatch compiled = new CompiledMatch(match, memory);
      compiledMatches.add(compiled);
      (compiled.triggers().isEmpty() ? untriggered : compiled.triggersIgnoreCase() ? folded : exact)
          .add(compiled);
      ramBytesUsed += 300 + CompiledMatch.patternBytes(match) + compiled.ramBytesUsed();
      for (Literal pattern : match.patterns()) {
        if (CompiledMatch.canSpanRecords(pattern, framing)) {
          int longest = new LiteralSet(List.of(pattern), match.ignoreCase()).maxLength();
          reach = Math.max(reach, longest - 1);
        }
      }
    }
    for (List<CompiledMatch> group : List.of(exact, folded)) {
      if (!group.isEmpty()) {
        triggers.add(new Triggers(group));
      }
    }
    triggers.forEach(group -> ramBytesUsed += group.literals.ramBytesUsed());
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
    findTriggers(record);
    if (!triggered.isEmpty()) {
      triggered.forEach((match, trigger) -> evaluate(match, trigger, record, listener));
      triggered.clear();
    }
    for (CompiledMatch match : untriggered) {
      evaluate(match, null, record, listener);
    }
  }

  private void findTriggers(ArrivingRecord record) {
    recordStart = record.from();
    byte[] text = record.text().bytes();
    int from = Math.max(0, recordStart - reach);
    int to = record.text().length();
    if (triggers.size() == 1) {
      triggers.get(0).literals.scanNumbered(text, from, to, triggers.get(0));
    } else if (triggers.size() == 2) {
      Triggers exact = triggers.get(0);
      Triggers folded = triggers.get(1);
      exact.literals.scanNumberedWith(folded.literals, text, from, to, exact, folded);
    }
  }

  private void evaluate(
      CompiledMatch match, @Nullable Occurrence trigger, ArrivingRecord record, Listener listener) {
    byte[] text = record.text().bytes();
    long length = (long) record.to() - record.from();
    boolean mustAsk = match.hasFilters() && match.workPerByte() > allowedWork;
    if ((mustAsk && !listener.allows(match.match(), length * match.ruleWorkPerByte()))
        || !match.passes(text, record.from(), record.to())) {
      return;
    }
    if (trigger != null && match.hasPatterns()) {
      listener.matched(match.match(), trigger.movedBy(record.text().start()));
    } else if (!mustAsk || listener.allows(match.match(), length * match.locatingWorkPerByte())) {
      listener.matched(
          match.match(),
          match.locate(text, record.from(), record.to()).movedBy(record.text().start()));
    }
  }

  /** One automaton for the triggers of a group of matches that all ignore case, or all do not. */
  private final class Triggers implements AhoCorasick.Sink {
    private final LiteralSet literals;

    /** For each literal, by its number, the matches that it triggers. */
    private final List<List<CompiledMatch>> owners = new ArrayList<>();

    Triggers(List<CompiledMatch> group) {
      literals =
          new LiteralSet(
              group.stream().flatMap(match -> match.triggers().stream()).toList(),
              group.get(0).triggersIgnoreCase());
      for (int i = 0; i < literals.size(); i++) {
        owners.add(new ArrayList<>(1));
      }
      for (CompiledMatch match : group) {
        match.triggers().forEach(literal -> owners.get(literals.numberOf(literal)).add(match));
      }
    }

    @Override
    public void accept(int literal, int index, int length) {
      if (index + length > recordStart) {
        for (CompiledMatch match : owners.get(literal)) {
          triggered.put(match, Occurrence.older(triggered.get(match), index, length));
        }
      }
    }
  }
}
