package dev.lookback.match.rule;

import dev.lookback.event.Framing;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.match.Occurrence;
import dev.lookback.match.pattern.AhoCorasick;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.pattern.LiteralSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates many matches on an arriving record at once. An automaton finds the triggers of all of
 * them in one pass, so the cost does not grow with their number, and only a match whose trigger
 * occurs runs its filters. A regex without triggers is the exception, and runs on every record.
 *
 * <p>A matcher holds no state of any key, so the keys of one subtask can share it.
 */
final class RecordMatcher {
  private final Set<Match> matches;
  private final List<Triggers> triggers = new ArrayList<>();

  /** The matches that have no trigger, because their regex requires no literal. */
  private final List<CompiledMatch> untriggered = new ArrayList<>();

  /** Scratch: the oldest trigger of each match in the current record. */
  private final Map<CompiledMatch, Occurrence> triggered = new HashMap<>();

  private int reach;
  private long ramBytesUsed;

  RecordMatcher(Set<Match> matches, Framing framing) {
    this.matches = matches;
    List<CompiledMatch> exact = new ArrayList<>();
    List<CompiledMatch> folded = new ArrayList<>();
    for (Match match : matches) {
      CompiledMatch compiled = new CompiledMatch(match);
      (compiled.triggers().isEmpty() ? untriggered : compiled.triggersIgnoreCase() ? folded : exact)
          .add(compiled);
      ramBytesUsed += 300 + CompiledMatch.patternBytes(match) + compiled.ramBytesUsed();
      for (Literal pattern : match.patterns()) {
        if (canSpanRecords(pattern, framing)) {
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

  /** Reports each match under which the record matches, with its oldest occurrence there. */
  void evaluate(ArrivingRecord record, BiConsumer<Match, Occurrence> matched) {
    for (Triggers group : triggers) {
      group.scan(record);
    }
    if (!triggered.isEmpty()) {
      triggered.forEach((match, trigger) -> evaluate(match, trigger, record, matched));
      triggered.clear();
    }
    for (CompiledMatch match : untriggered) {
      evaluate(match, null, record, matched);
    }
  }

  private static void evaluate(
      CompiledMatch match,
      @Nullable Occurrence trigger,
      ArrivingRecord record,
      BiConsumer<Match, Occurrence> matched) {
    Occurrence found = match.evaluate(record.text().bytes(), record.from(), record.to());
    if (found != null) {
      Occurrence occurrence = trigger != null && match.hasPatterns() ? trigger : found;
      matched.accept(match.match(), occurrence.movedBy(record.text().start()));
    }
  }

  private static boolean canSpanRecords(Literal pattern, Framing framing) {
    byte[] bytes = pattern.bytes();
    for (int i = 0; i < bytes.length - 1; i++) {
      if (bytes[i] == '\n') {
        return true;
      }
    }
    return framing == Framing.RAW;
  }

  /** One automaton for the triggers of a group of matches that all ignore case, or all do not. */
  private final class Triggers implements AhoCorasick.Sink {
    private final LiteralSet literals;

    /** For each literal, by its number, the matches that it triggers. */
    private final List<List<CompiledMatch>> owners = new ArrayList<>();

    private int recordStart;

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

    void scan(ArrivingRecord record) {
      recordStart = record.from();
      int from = Math.max(0, recordStart - reach);
      literals.scanNumbered(record.text().bytes(), from, record.text().length(), this);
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
