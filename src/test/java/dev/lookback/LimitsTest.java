package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Request;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.index.IndexPolicy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Invalid and too costly commands are rejected with a reason that names the cause, and have no
 * other effect.
 */
class LimitsTest {
  private static final Origin ORIGIN = new Origin("events.jsonl:12", "{...}");
  private static final Rule GOOD = Rule.of("x");

  private final LookbackSettings.Builder settings =
      LookbackSettings.builder().indexPolicy(IndexPolicy.ADAPTIVE);

  static Stream<Arguments> badRequests() {
    return Stream.of(
        arguments(Query.of(""), "pattern: must not be empty"),
        arguments(Query.of(Match.pattern()), "pattern: needs"),
        arguments(Query.of(Match.pattern("x").withAll("")), "all:"),
        arguments(Query.of(Match.regex("(")).askedAtEnd(), "regex: missing closing )"),
        arguments(Query.of(Match.regex("(x").ignoringCase()).askedAtEnd(), "closing ): (x"),
        arguments(Query.of("x").withLimit(-1), "limit:"),
        arguments(Query.of("x").withContext(101), "context:"),
        arguments(Query.of("x".repeat((1 << 20) + 1)), "lookback.limits.command"),
        arguments(Rule.of(Match.pattern("x").withNone("")), "none:"),
        arguments(Rule.of(Match.regex("(?=x)")), "regex:"),
        arguments(Rule.of(Match.regex("((a{999}){999}){999}")), "regex: too large"),
        arguments(Rule.of(Match.regex("(".repeat(100_000))), "regex: groups are nested"),
        arguments(Rule.of(Match.regex("(?i)[\\x{1000}-\\x{2000}]")), "regex: cannot ignore case"),
        arguments(Query.of(Match.regex("\\pL".repeat(1001))), "regex: too large"),
        arguments(
            Query.of(Match.regex("(?i)" + "[\u1d00-\uffff]".repeat(100))), "regex: too large"),
        arguments(GOOD.withThreshold(0), "threshold:"),
        arguments(GOOD.withThreshold(2).withAbsentFor(Duration.ofHours(1)), "threshold:"),
        arguments(GOOD.withWithin(Duration.ZERO), "within:"),
        arguments(GOOD.withCooldown(Duration.ofMillis(-1)), "cooldown:"),
        arguments(GOOD.withAbsentFor(Duration.ZERO), "absentFor:"),
        arguments(GOOD.withLabels(Map.of("note", "n".repeat(40_000))), "labels:"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("badRequests")
  void isRejectedUnderItsIdAndTheOldRuleGoesOn(Request request, String reason) throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.delay(MemorySize.ofMebiBytes(1)))) {
      job.watch(1, "id", GOOD);
      job.take();
      job.send(new Command<>(KEY, 2, "id", request, ORIGIN));

      Rejection<?> rejection = onlyRejection(job, reason);
      assertThat(rejection).isEqualTo(new Rejection<>(KEY, "id", rejection.reason(), ORIGIN));
      job.text(3, "x");
      assertThat(job.takeAlerts()).extracting(Alert::id).containsExactly("id");
    }
  }

  @Test
  void idsRecordsAndRulesHaveLimits() throws Exception {
    settings.maxRecord(new MemorySize(5)).maxRules(1);
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      job.watch(1, "", GOOD);
      onlyRejection(job, "id: must not be empty");
      job.watch(1, "é".repeat(513), GOOD);
      onlyRejection(job, "id: longer than 1024 bytes");
      job.text(1, "123456");
      onlyRejection(job, "lookback.limits.record");
      assertThat(job.stateEntries()).isZero();

      job.watch(2, "first", GOOD);
      job.watch(2, "first", Rule.of("replaced"));
      assertThat(job.take()).hasOnlyElementsOfType(Ack.class);
      job.watch(2, "second", GOOD);
      onlyRejection(job, "lookback.limits.rules");
      assertThat(job.metric("rejections")).isEqualTo(4);
    }
  }

  @Test
  void everyHitOfOneLetterInFullWindowIsPastTheBudgetButCountingIsNot() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int i = 0; i < 1 << 14; i++) {
        job.text(i, "a".repeat(1023));
      }
      job.query(0, "all", Query.of("a").withLimit(Query.ALL));

      onlyRejection(job, "lookback.limits.query-work");
      assertThat(job.ask(Query.of("a")).count()).isEqualTo(1023L << 14);
    }
  }

  @Test
  void literalsThatEndInOneAnotherAndPassesOverUnlistedHitsAreCharged() throws Exception {
    String[] nested = IntStream.range(1, 200).mapToObj("a"::repeat).toArray(String[]::new);
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.queryBudget(10_000_000))) {
      job.text(0, "x" + "a".repeat(200_000));
      for (Query query :
          List.of(
              Query.of(Match.pattern(nested)).withLimit(0),
              Query.of(Match.pattern("x").withAll(nested)),
              Query.of("a").withLimit(5000))) {
        job.query(0, "q", query);
        onlyRejection(job, "lookback.limits.query-work");
      }
    }
  }

  @Test
  void rulesOfOneKeyHaveLimitOnTheirHeap() throws Exception {
    Rule large = Rule.of(Match.regex(".{1000}"));
    try (Subtasks job =
        new Subtasks(Backend.HEAP, settings.maxRuleMemory(new MemorySize(200_000)))) {
      job.watch(0, "first", large);
      job.watch(0, "first", large.withThreshold(2));
      assertThat(job.take()).hasOnlyElementsOfType(Ack.class);

      job.watch(0, "second", large);
      onlyRejection(job, "lookback.limits.rule-memory");
    }
  }

  @Test
  void highThresholdWithoutWithinStoresOnlyTheHitsThatItCanShow() throws Exception {
    long textAlone;
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int i = 1; i < 20_000; i++) {
        job.text(i, "x");
      }
      textAlone = job.snapshot().getStateSize();
    }
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int i = 1; i < 20_000; i++) {
        job.text(i, "x");
        if (i == 10_000) {
          job.watch(i, "many", GOOD.withThreshold(20_000));
        }
      }
      assertThat(job.snapshot().getStateSize() - textAlone).isLessThan(2_000);
      assertThat(job.takeAlerts()).isEmpty();

      job.restart(1);
      job.text(20_000, "x");
      assertThat(job.takeAlerts().get(0).hits())
          .extracting(Hit::recordNumber)
          .isEqualTo(LongStream.rangeClosed(19_991, 20_000).boxed().toList());
    }
  }

  @Test
  void lookBackPastTheBudgetLeavesTheOldRule() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.queryBudget(10_000))) {
      job.watch(0, "id", GOOD);
      job.text(1, "a".repeat(1000));
      job.take();
      job.watch(2, "id", Rule.of("a"));

      onlyRejection(job, "lookback.limits.query-work");
      job.text(3, "x");
      assertThat(job.takeAlerts()).hasSize(1);
    }
  }

  @Test
  void longAnswerComesInPartsInOrder() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int i = 0; i < 200; i++) {
        job.text(i, "a".repeat(99));
      }
      job.query(0, "q", Query.of("a").withLimit(15_000));

      List<Answer<String>> parts = job.take().stream().map(r -> (Answer<String>) r).toList();
      assertThat(parts).hasSizeGreaterThan(3).allMatch(p -> p.count() == 19_800 && p.truncated());
      assertThat(parts.stream().filter(part -> !part.more()))
          .containsExactly(parts.get(parts.size() - 1));
      assertThat(
              parts.stream().flatMap(part -> part.hits().stream()).mapToLong(Hit::offset).toArray())
          .isEqualTo(LongStream.range(0, 20_000).filter(at -> at % 100 < 99).skip(4800).toArray());
    }
  }

  @Test
  void contextOfControlCharactersIsShortenedToFitOneMessage() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int i = 0; i <= 200; i++) {
        job.text(i, i == 100 ? "x" : "\1".repeat(2000));
      }

      Hit hit = job.ask(Query.of("x").withContext(100)).hits().get(0);
      assertThat(hit.before()).hasSize(100).containsOnly("\1".repeat(256)).isEqualTo(hit.after());
    }
  }

  @Test
  void longRuleListComesInParts() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int i = 0; i < 3000; i++) {
        job.watch(0, "rule " + i, GOOD);
      }
      job.take();
      job.send(Command.rules(KEY, 1, "list"));

      List<RuleList<String>> parts = job.take().stream().map(r -> (RuleList<String>) r).toList();
      assertThat(parts).extracting(RuleList::more).containsExactly(true, true, false);
      assertThat(parts.stream().mapToInt(part -> part.rules().size()).sum()).isEqualTo(3000);
    }
  }

  private static Rejection<?> onlyRejection(Subtasks job, String reason) throws Exception {
    List<Result<String>> results = job.take();
    assertThat(results).singleElement().isInstanceOf(Rejection.class);
    Rejection<?> rejection = (Rejection<?>) results.get(0);
    assertThat(rejection.reason()).contains(reason);
    return rejection;
  }
}
