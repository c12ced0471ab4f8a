package dev.lookback.match.rule;

import dev.lookback.event.Literal;
import dev.lookback.match.Occurrence;
import dev.lookback.match.pattern.AhoCorasick;
import dev.lookback.match.pattern.CompiledMatch;
import dev.lookback.match.pattern.LiteralSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Finds, in one pass over a text, the matches whose literals occur in it. */
final class Triggers {
  /** One match's literals, of which a record must hold one. */
  record Choice(List<Literal> literals, boolean ignoreCase) {}

  /** One automaton for the literals that ignore case, and one for the others, if there are any. */
  private final List<Automaton> automata = new ArrayList<>();

  /** The oldest occurrence for each match, since the caller last cleared it. */
  final Map<CompiledMatch, Occurrence> found = new HashMap<>();

  private int recordStart;

  Triggers(Map<CompiledMatch, Choice> choices) {
    choices.entrySet().stream()
        .collect(Collectors.groupingBy(each -> each.getValue().ignoreCase))
        .forEach((ignoreCase, group) -> automata.add(new Automaton(group, ignoreCase)));
  }

  boolean isEmpty() {
    return automata.isEmpty();
  }

  long ramBytesUsed() {
    return automata.stream().mapToLong(each -> each.literals.ramBytesUsed()).sum();
  }

  /** Scans {@code text[from, to)} for the occurrences that end after {@code start}. */
  void scan(byte[] text, int from, int start, int to) {
    recordStart = start;
    if (automata.size() == 1) {
      automata.get(0).literals.scanNumbered(text, from, to, automata.get(0));
    } else if (automata.size() == 2) {
      Automaton one = automata.get(0);
      Automaton other = automata.get(1);
      one.literals.scanNumberedWith(other.literals, text, from, to, one, other);
    }
  }

  private final class Automaton implements AhoCorasick.Sink {
    private final LiteralSet literals;

    /** For each literal, by its number, the matches that it triggers. */
    private final List<List<CompiledMatch>> owners = new ArrayList<>();

    Automaton(List<Map.Entry<CompiledMatch, Choice>> group, boolean ignoreCase) {
      literals =
          new LiteralSet(
              group.stream().flatMap(each -> each.getValue().literals.stream()).toList(),
              ignoreCase);
      for (int i = 0; i < literals.size(); i++) {
        owners.add(new ArrayList<>(1));
      }
      for (Map.Entry<CompiledMatch, Choice> each : group) {
        each.getValue()
            .literals
            .forEach(literal -> owners.get(literals.numberOf(literal)).add(each.getKey()));
      }
    }

    @Override
    public void accept(int literal, int index, int length) {
      if (index + length > recordStart) {
        for (CompiledMatch match : owners.get(literal)) {
          found.put(match, Occurrence.older(found.get(match), index, length));
        }
      }
    }
  }
}
