package dev.lookback.state.subtask;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Filter;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Rule;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Pins the fingerprints that the first release computed, because savepoints hold them. If one
 * changed, an upgraded job would treat the rule as new, reset it and repeat its look-back alert.
 */
class SharedRulesFingerprintTest {
  private static final Match ERROR = Match.pattern("error");

  static Stream<Arguments> rules() {
    return Stream.of(
        Arguments.of(Rule.of(ERROR), 3747456850387085723L),
        Arguments.of(Rule.of(Match.pattern("error", "é😀")), 1874268146486430339L),
        Arguments.of(
            Rule.of(Match.pattern(List.of(Literal.of(new byte[] {0, -1})))), -5400790410220564220L),
        Arguments.of(Rule.of(ERROR.withAll("a")), -640440826690757014L),
        Arguments.of(Rule.of(ERROR.withNone("a")), 7364916882800211727L),
        Arguments.of(Rule.of(ERROR.withRegex("a")), -7048836755115966853L),
        Arguments.of(Rule.of(ERROR.ignoringCase()), -8692494933872471038L),
        Arguments.of(Rule.of(ERROR).withThreshold(5), 4180412401899003652L),
        Arguments.of(Rule.of(ERROR).withWithin(ofMillis(1500)), 8755628717238473634L),
        Arguments.of(Rule.of(ERROR).withCooldown(ofMillis(1500)), 4594810835643102L),
        Arguments.of(Rule.of(ERROR).withAbsentFor(ofMillis(1500)), 6524404602251142969L),
        Arguments.of(Rule.of(ERROR).withoutLookback(), 5482861164977554364L),
        Arguments.of(Rule.of(ERROR).withLabels(Map.of("b", "1", "a", "")), 7609662125487939648L));
  }

  @ParameterizedTest
  @MethodSource("rules")
  void eachFieldGivesTheFingerprintOfTheFirstRelease(Rule rule, long fingerprint) {
    assertThat(new SharedRules(Map.of("id", rule)).fingerprint()).isEqualTo(fingerprint);
  }

  @Test
  void soDoNoRulesAndThousandsOfRandomOnes() {
    Random random = new Random(1);
    Map<String, Rule> rules = new HashMap<>();
    while (rules.size() < 2000) {
      rules.put(text(random), rule(random));
    }
    assertThat(new SharedRules(Map.of()).fingerprint()).isEqualTo(7940984811893783192L);
    assertThat(new SharedRules(rules).fingerprint()).isEqualTo(2288970900206563027L);
  }

  @Test
  void theFingerprintKnowsEveryComponentOfARule() {
    assertThat(
            Stream.of(Rule.class, Match.class)
                .flatMap(type -> Stream.of(type.getRecordComponents()))
                .map(RecordComponent::getName)
                .collect(Collectors.joining(" ")))
        .as(
            "add a new component to the fingerprint as RuleFingerprints explains, and then to this list")
        .isEqualTo(
            "match threshold within cooldown absentFor lookback labels groupBy distinct description"
                + " patterns all none regex ignoreCase filter");
  }

  @Test
  void filterGroupByAndDistinctEachChangeTheFingerprint() {
    Rule plain = Rule.of("a");
    Filter test = Filter.field("a").equalTo("b");
    assertThat(
            Stream.of(
                    plain,
                    plain.withGroupBy("a"),
                    plain.withGroupBy("b"),
                    plain.withDistinct("a"),
                    Rule.of(plain.match().withFilter(test)),
                    Rule.of(plain.match().withFilter(Filter.not(test))),
                    Rule.of(plain.match().withFilter(Filter.field("a").equalTo("c"))))
                .map(rule -> RuleFingerprints.ofRule("id", rule)))
        .doesNotHaveDuplicates();
  }

  private static Rule rule(Random random) {
    Map<String, String> labels = new HashMap<>();
    for (int left = random.nextInt(3); left > 0; left--) {
      labels.put(text(random), text(random));
    }
    return new Rule(
        new Match(
            literals(random),
            literals(random),
            literals(random),
            random.nextBoolean() ? null : text(random),
            random.nextBoolean()),
        random.nextInt() >>> random.nextInt(32),
        duration(random),
        duration(random),
        duration(random),
        random.nextBoolean(),
        labels);
  }

  private static List<Literal> literals(Random random) {
    return Stream.generate(
            () -> {
              byte[] bytes = new byte[1 + random.nextInt(200)];
              random.nextBytes(bytes);
              return Literal.of(bytes);
            })
        .limit(random.nextInt(20) == 0 ? 70 : random.nextInt(3))
        .toList();
  }

  /** Any chars, halves of surrogate pairs included. */
  private static String text(Random random) {
    char[] chars = new char[random.nextInt(150)];
    for (int i = 0; i < chars.length; i++) {
      chars[i] = (char) (random.nextInt() >>> (16 + random.nextInt(12)));
    }
    return new String(chars);
  }

  private static Duration duration(Random random) {
    return random.nextBoolean()
        ? null
        : Duration.ofSeconds(
            random.nextLong() >>> (1 + random.nextInt(63)), random.nextInt(1_000_000_000));
  }
}
