package dev.lookback.bench.operator;

import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.event.Match;
import dev.lookback.event.Rule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The patterns for the benchmarks' rules: the error messages in {@code patterns/*.data}, one on
 * each line.
 */
public record AlertPatterns(List<String> lines) {
  /** Reads the patterns from a data folder. */
  public static AlertPatterns load(Path data) throws IOException {
    List<String> lines = new ArrayList<>();
    try (Stream<Path> files = Files.list(data.resolve("patterns"))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".data")).sorted().toList()) {
        lines.addAll(Files.readAllLines(file));
      }
    }
    lines.removeIf(line -> line.isBlank() || line.startsWith("#"));
    return new AlertPatterns(lines);
  }

  /** Returns {@code count} of the patterns, evenly spaced over the list. */
  AlertPatterns sample(int count) {
    List<String> chosen = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      chosen.add(lines.get((2 * i + 1) * lines.size() / (2 * count)));
    }
    return new AlertPatterns(chosen);
  }

  /**
   * Returns eighty rules for error messages that are seldom seen, and twenty that fire on the
   * corpus.
   */
  Map<String, Rule> hundredRules(LogCorpus corpus) {
    Map<String, Rule> rules = sample(80).rules();
    rules.putAll(new Vocabulary(corpus, this).firingRules(corpus, 20));
    return rules;
  }

  /** Returns a rule for each pattern. The rules ignore case. */
  Map<String, Rule> rules() {
    Map<String, Rule> rules = new TreeMap<>();
    lines.forEach(
        line -> rules.put("rule-" + rules.size(), Rule.of(Match.pattern(line).ignoringCase())));
    return rules;
  }
}
