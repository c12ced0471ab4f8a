package dev.lookback;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Command;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.index.IndexPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;

/** What groups cost, and that they leave nothing behind. */
class GroupStateTest {
  private static final Rule RULE = Rule.of("ip=").withGroupBy("ip").withThreshold(1000);

  private final LookbackSettings.Builder settings =
      LookbackSettings.builder().window(new MemorySize(1000)).indexPolicy(IndexPolicy.ADAPTIVE);

  @Test
  void withoutACacheARecordCostsTheSameStateAccessesWithManyGroupsAsWithTen() throws Exception {
    long[] accesses = new long[2];
    for (int groups : List.of(10, 20_000)) {
      try (Subtasks job = new Subtasks(Backend.HEAP, settings.indexMemory(MemorySize.ZERO))) {
        job.watch(0, "rule", RULE.withWithin(Duration.ofHours(1)));
        for (int i = 0; i < groups; i++) {
          job.text(i, "ip=%05d".formatted(i));
        }
        job.restart(1);
        for (int i = 0; i < 2000; i++) {
          job.text(30_000 + i, "ip=%05d".formatted(7919 * i % groups));
        }
        accesses[groups == 10 ? 0 : 1] = job.probe().reads + job.probe().writes;
      }
    }
    assertThat(accesses[1]).isBetween(4000L, accesses[0] + 20);
  }

  @Test
  void groupsAreCachedAsFarAsTheBudgetAllowsAndGiveTheHeapBack() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.indexMemory(new MemorySize(2 << 20)))) {
      job.watch(0, "rule", RULE.withThreshold(3));
      long readsBefore = 0;
      for (int i = 0; i < 60_000; i++) {
        readsBefore = i == 40_000 ? job.probe().reads : readsBefore;
        job.text(i, "ip=" + i % 20_000);
        assertThat(job.metric("indexMemoryBytes")).isLessThanOrEqualTo(2 << 20);
      }
      assertThat(job.probe().reads - readsBefore).isBetween(10_000L, 18_000L);
      assertThat(job.takeAlerts()).hasSize(20_000).allMatch(alert -> alert.hits().size() == 3);
      assertThat(job.metric("indexMemoryBytes")).isLessThan(100_000);
    }
  }

  @Test
  void spentGroupsLeaveTheState() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      job.watch(0, "rule", RULE.withWithin(ofMillis(10)));
      for (int i = 0; i < 20_000; i++) {
        job.text(i, "ip=" + i);
      }
      assertThat(job.snapshot().getStateSize()).isLessThan(20_000);
      assertThat(job.metric("forgottenGroups")).isZero();
    }
  }

  @Test
  void unwatchRemovesTheGroupsInSlices() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.maxGroups(5000))) {
      job.watch(0, "rule", RULE);
      for (int i = 0; i < 6000; i++) {
        job.text(i, "ip=" + i);
      }
      assertThat(job.take()).filteredOn(Rejection.class::isInstance).hasSize(1);
      assertThat(job.metric("forgottenGroups")).isEqualTo(1000);
      assertThat(job.snapshot().getStateSize()).isGreaterThan(500_000);

      job.send(Command.unwatch(Subtasks.KEY, 0, "rule"));

      assertThat(job.workOfEachTurn()).hasSizeGreaterThan(10).allMatch(work -> work < 4_100_000);
      assertThat(job.take()).containsExactly(new Ack<>(Subtasks.KEY, "rule"));
      assertThat(job.snapshot().getStateSize()).isLessThan(20_000);
    }
  }

  @Test
  void lookBackSendsEachAlertOnceThoughItIsRestoredHalfWay() throws Exception {
    try (Subtasks job =
        new Subtasks(Backend.HEAP, LookbackSettings.builder().sliceWork(1_000_000))) {
      for (int i = 0; i < 3000; i++) {
        job.text(i, "ip=" + i % 1000);
      }
      job.watch(3000, "rule", RULE.withThreshold(2));
      List<Result<String>> results = new ArrayList<>();
      while (results.isEmpty() && job.takeTurn()) {
        results.addAll(job.takeSoFar());
      }
      assertThat(results).hasSizeBetween(1, 200);

      job.restart(1);
      job.text(3001, "ip=7");
      results.addAll(job.take());

      assertThat(
              results.stream()
                  .filter(Alert.class::isInstance)
                  .map(alert -> ((Alert<?>) alert).group().get("ip")))
          .containsExactlyElementsOf(
              IntStream.concat(IntStream.range(0, 1000), IntStream.of(7))
                  .mapToObj(Integer::toString)
                  .toList());
    }
  }

  @Test
  void lookBackAtTheLimitForgetsTheGroupThatMatchedLongestAgoAndWarns() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.maxGroups(2))) {
      for (String ip : "a a b b a c c".split(" ")) {
        job.text(1, "ip=" + ip);
      }
      job.watch(2, "rule", RULE.withThreshold(2).withCooldown(Duration.ofHours(1)));
      List<Result<String>> results = job.take();
      assertThat(results)
          .filteredOn(Alert.class::isInstance)
          .extracting("group")
          .containsExactly(Map.of("ip", "a"), Map.of("ip", "c"));
      assertThat(((Ack<?>) results.get(results.size() - 1)).warnings())
          .singleElement()
          .asString()
          .contains("lookback.limits.groups");
    }
  }

  @Test
  void largeGroupsAreChargedForTheirSize() throws Exception {
    Rule large = RULE.withThreshold(1_000_000).withWithin(Duration.ofHours(1));
    try (Subtasks job =
        new Subtasks(
            Backend.HEAP, LookbackSettings.builder().queryBudget(10_000_000).maxRuleWork(1))) {
      job.watch(0, "live", large);
      assertThat(((Ack<?>) job.take().get(0)).warnings())
          .singleElement()
          .asString()
          .contains("threshold");
      for (int i = 0; i < 5000; i++) {
        job.text(i, "ip=a");
      }
      assertThat(job.take()).singleElement().asString().contains("suspended");

      job.watch(5000, "large", large);
      job.query(5000, "preview", Query.preview(large));
      assertThat(job.take())
          .hasSize(2)
          .allMatch(result -> result.toString().contains("lookback.limits.query-work"));
      job.watch(5000, "small", large.withThreshold(100));
      assertThat(job.takeAlerts()).extracting(Alert::firings).containsExactly(50L);
    }
  }
}
