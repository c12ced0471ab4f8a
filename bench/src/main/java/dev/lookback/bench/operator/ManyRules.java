package dev.lookback.bench.operator;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.bench.harness.Experiment;
import dev.lookback.bench.harness.LogCorpus;
import dev.lookback.bench.harness.Run;
import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.event.Rule;
import dev.lookback.match.Window;
import dev.lookback.match.count.GroupStore;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.rule.Firing;
import dev.lookback.match.rule.KeyRules;
import dev.lookback.match.rule.RecordMatcherPool;
import dev.lookback.match.rule.RuleCosts;
import dev.lookback.match.rule.RuleOutput;
import dev.lookback.match.rule.RuleStore;
import dev.lookback.match.rule.SharedRuleSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Compares the speed of evaluating the corpus under a rule for every alert pattern with the speed
 * under a single rule. It runs without Flink, so that the cost of state does not hide the
 * difference.
 */
public final class ManyRules implements Experiment {
  private static final int ROUNDS = 12;

  @Override
  public void measure(Run run) throws Exception {
    LogCorpus corpus = LogCorpus.load(run.data());
    List<byte[]> records = new ArrayList<>();
    LogCorpus.Lines lines = corpus.linesFrom(0);
    for (int i = 0; i < corpus.lineCount(); i++) {
      records.add((new String(lines.next(), UTF_8) + "\n").getBytes(UTF_8));
    }
    AlertPatterns all = AlertPatterns.load(run.data());
    List<AlertPatterns> contenders = List.of(all.sample(1), all);
    List<KeyRules> keyRules = contenders.stream().map(ManyRules::rulesOf).toList();
    double[][] seconds = new double[2][ROUNDS];
    long[] firings = new long[2];
    Window empty = new ArrayWindow(new byte[0], 1);
    for (int round = 0; round < 2 * ROUNDS; round++) {
      int side = round % 2;
      FiringCount counted = new FiringCount();
      long began = System.nanoTime();
      for (byte[] record : records) {
        keyRules.get(side).evaluate(0, 0, record, empty, counted);
      }
      firings[side] = counted.firings;
      seconds[side][round / 2] = (System.nanoTime() - began) / 1e9;
    }
    long bytes = records.stream().mapToLong(record -> record.length).sum();
    double[] speed = new double[2];
    for (int side = 0; side < 2; side++) {
      Run.checkAnswer("firings", scan(records, contenders.get(side)), firings[side]);
      Arrays.sort(seconds[side]);
      speed[side] = bytes / 1e6 / seconds[side][ROUNDS / 2];
      run.detail("under " + contenders.get(side).lines().size(), speed[side], "MB/s");
    }
    run.detail("firings", (double) firings[1], "");
    run.figure("all_rules_vs_one", speed[1] / speed[0]);
  }

  private static KeyRules rulesOf(AlertPatterns patterns) {
    RecordMatcherPool pool = RecordMatcherPool.of(Framing.LINES, 0, null);
    return new KeyRules(
        new SharedRuleSet(pool, patterns.rules()),
        pool,
        new NoProgress(),
        new CommandLimits(1, 0, 0, 1, null, 1));
  }

  private static long scan(List<byte[]> records, AlertPatterns patterns) {
    StringBuilder joined = new StringBuilder();
    records.forEach(record -> joined.append(new String(record, UTF_8).toLowerCase(Locale.ROOT)));
    String text = joined.toString();
    long matches = 0;
    for (String pattern : patterns.lines()) {
      String sought = pattern.toLowerCase(Locale.ROOT);
      for (int at = text.indexOf(sought);
          at >= 0;
          at = text.indexOf(sought, text.indexOf('\n', at))) {
        matches++;
      }
    }
    return matches;
  }

  private static final class FiringCount implements RuleOutput {
    long firings;

    @Override
    public void fired(Firing firing) {
      firings++;
    }

    @Override
    public void tooCostly(String id) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void forgotGroups(String id, long count, boolean isFirst) {
      throw new UnsupportedOperationException();
    }
  }

  /**
   * A store that keeps nothing. Rules without a threshold, cooldown or absence have no progress to
   * store.
   */
  private static final class NoProgress implements RuleStore {
    @Override
    public void close() {}

    @Override
    public Map<String, Rule> rules() {
      return Map.of();
    }

    @Override
    public Map<String, Progress> progress() {
      return Map.of();
    }

    @Override
    public Map<String, RuleCosts.Cost> costs() {
      return new HashMap<>();
    }

    @Override
    public void putCost(String id, RuleCosts.Cost cost) {
      throw new UnsupportedOperationException();
    }

    @Override
    public GroupStore groups(String id) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void removeCost(String id) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void forEachRemembered(BiConsumer<String, Hit> visitor) {}

    @Override
    public void putRule(String id, Rule rule) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void removeRule(String id) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void putProgress(String id, Progress progress) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void remember(String id, Hit hit) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Hit recall(String id, long recordNumber) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void forget(String id, long recordNumber) {
      throw new UnsupportedOperationException();
    }
  }
}
