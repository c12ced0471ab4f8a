package dev.lookback.match.rule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Framing;
import dev.lookback.event.Rule;
import dev.lookback.index.text.TextBlock;
import dev.lookback.match.RecordSpan;
import dev.lookback.match.field.RecordFields;
import dev.lookback.match.regex.DfaMemory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RuleSetTest {
  private static final int RULES = 2048;

  private long matchesCompiled;
  private final RecordMatcherPool pool =
      new RecordMatcherPool(
          matches -> {
            matchesCompiled += matches.size();
            return new RecordMatcher(matches, Framing.LINES, DfaMemory.forRules(1 << 20), 100);
          },
          DfaMemory.forRules(0));
  private final RuleSet rules = new RuleSet(pool, Map.of());

  @Test
  void rulesInRowCostOneBuild() {
    for (int i = 0; i < RULES; i++) {
      rules.put("r" + i, Rule.of("<" + i + ">"));
    }

    assertThat(evaluate(rules, "<7> <2000>")).containsExactlyInAnyOrder("r7", "r2000");
    assertThat(matchesCompiled).isEqualTo(RULES);
  }

  @Test
  void rulesWithTextBetweenThemCostFewBuildsEachAndEndInOneAutomaton() {
    for (int i = 0; i < RULES; i++) {
      rules.put("r" + i, Rule.of("<" + i + ">"));
      assertThat(evaluate(rules, "<" + i + ">")).containsExactly("r" + i);
    }
    assertThat(matchesCompiled).isLessThan(RULES * 12L);

    rules.remove("r0");
    for (int i = 0; i < 100; i++) {
      assertThat(evaluate(rules, "<0>" + " ".repeat(100_000))).isEmpty();
    }
    long alone = pool.ramBytesUsed();
    RuleSet twin = new RuleSet(pool, rules.rules());
    assertThat(evaluate(twin, "<1>")).containsExactly("r1");
    assertThat(pool.ramBytesUsed()).isEqualTo(alone);
  }

  @Test
  void keysThatWatchForTheSameShareOneAutomatonUntilBothAreDone() {
    rules.put("mine", Rule.of("error"));
    RuleSet other = new RuleSet(pool, Map.of("theirs", Rule.of("error").withThreshold(5)));

    assertThat(evaluate(rules, "error")).containsExactly("mine");
    assertThat(evaluate(other, "error")).containsExactly("theirs");
    assertThat(matchesCompiled).isOne();
    rules.close();
    assertThat(pool.ramBytesUsed()).isPositive();
    other.remove("theirs");
    assertThat(pool.ramBytesUsed()).isZero();
  }

  private static List<String> evaluate(RuleSet set, String line) {
    byte[] bytes = (line + "\n").getBytes(UTF_8);
    List<String> ids = new ArrayList<>();
    set.prepare();
    set.evaluate(
        new ArrivingRecord(
            new RecordSpan(1, 0, bytes.length, 0),
            new TextBlock(bytes, 0, bytes.length),
            Framing.LINES,
            new RecordFields(bytes, 0, bytes.length - 1)),
        (id, occurrence) -> ids.add(id),
        (id, units) -> true);
    return ids;
  }
}
