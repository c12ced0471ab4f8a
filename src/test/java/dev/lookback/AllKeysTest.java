package dev.lookback;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Command;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import dev.lookback.index.IndexPolicy;
import java.util.List;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What {@link GroupsPropertyTest} leaves out of the commands for all keys. */
class AllKeysTest {
  private final LookbackSettings.Builder settings =
      LookbackSettings.builder().indexPolicy(IndexPolicy.ADAPTIVE);

  @Test
  void sweepTakesTurnsAndSurvivesRescalingWithOneAnswerForEachKey() throws Exception {
    try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings)) {
      for (int i = 0; i < 1000; i++) {
        job.send(TextRecord.of("k" + i, 1, "needle"));
      }
      job.take();
      job.send(AllKeysCommand.query(2, "all", Query.of("needle")));
      job.takeTurns(2);
      job.send(Command.query("other", 3, "own", Query.of("needle")));
      assertThat(job.output)
          .hasSizeBetween(3, 300)
          .last()
          .matches(last -> ((Result<?>) last).id().equals("own"));

      for (int parallelism : List.of(3, 3, 2)) {
        job.restart(parallelism);
        job.takeTurns(2);
        job.send(TextRecord.of("k999", 4, "needle"));
      }

      List<Object> output = job.take();
      assertThat(output)
          .hasSize(1002)
          .doesNotHaveDuplicates()
          .last()
          .isEqualTo(new AllKeysReply.Summary<>("all", 1000, 1000, 1000, 0, null));
    }
  }

  @Test
  void whatKeysHaveCountedForAnyNumberOfOpenCommandsSurvivesARestore() throws Exception {
    for (int open = 1; open <= 26; open++) {
      try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings)) {
        job.send(TextRecord.of("k", 1, "before"));
        for (int i = 0; i < open; i++) {
          job.send(AllKeysCommand.keys(2, "keys"));
        }
        job.send(TextRecord.of("k", 3, "after"));
        job.restart(1);
        assertThat(job.take())
            .hasSize(open)
            .containsOnly(
                new AllKeysReply.Keys<>(
                    "keys", false, List.of(new AllKeysReply.KeyWindow<>("k", 0, 7, 1, 1))));
      }
    }
  }

  @Test
  void sweepLeavesTheCachesAsTheyAre() throws Exception {
    try (AllKeysJob job =
        new AllKeysJob(Backend.HEAP, settings.indexMemory(new MemorySize(1 << 20)))) {
      for (int i = 0; i < 30_000; i++) {
        job.send(TextRecord.of("k" + i / 300, i, "line " + i + " of a tenant ".repeat(25)));
      }
      job.restart(1);
      Command<String> hot = Command.query("k0", 0, "hot", Query.of("tenant"));
      job.send(hot);
      job.take();
      long cached = job.subtasks.metric("indexMemoryBytes");

      job.send(AllKeysCommand.query(0, "all", Query.of("tenant").withLimit(1)));
      assertThat(job.take()).hasSize(101);

      assertThat(job.subtasks.metric("evictions")).isZero();
      assertThat(job.subtasks.metric("indexMemoryBytes")).isEqualTo(cached);
    }
  }

  @Test
  void keyPastTheBudgetIsRejectedAndKeepsTheRule() throws Exception {
    try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings.queryBudget(10_000))) {
      job.send(TextRecord.of("small", 1, "a1"));
      job.send(TextRecord.of("large", 1, "a1 ".repeat(1000)));
      job.send(AllKeysCommand.query(2, "q", Query.of(Match.regex("a\\d"))));
      job.send(AllKeysCommand.watch(2, "r", Rule.of(Match.regex("a\\d"))));
      List<Object> output = job.take();
      assertThat(output)
          .filteredOn(Rejection.class::isInstance)
          .extracting("key")
          .containsExactly("large", "large");
      assertThat(output)
          .filteredOn(AllKeysReply.class::isInstance)
          .containsExactly(
              new AllKeysReply.Summary<>("q", 2, 1, 1, 1, null),
              new AllKeysReply.Confirmed<>("r", 1, 1, List.of()));

      job.send(TextRecord.of("large", 3, "a2"));
      assertThat(job.take()).singleElement().isInstanceOf(Alert.class);
    }
  }

  @Test
  void badCommandIsRejectedOnceWhateverTheParallelism() throws Exception {
    try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings.maxRules(1))) {
      job.restart(3);
      job.send(AllKeysCommand.watch(1, "broken", Rule.of(Match.regex("("))));
      job.send(AllKeysCommand.watch(1, "first", Rule.of("a")));
      job.send(AllKeysCommand.watch(1, "second", Rule.of("b")));
      job.restart(2);
      assertThat(job.take())
          .extracting(Object::toString)
          .satisfiesExactly(
              reply -> assertThat(reply).contains("Rejected", "regex"),
              reply -> assertThat(reply).contains("Confirmed"),
              reply -> assertThat(reply).contains("Rejected", "lookback.limits.rules"));
    }
  }

  @Test
  void absenceIsNoticedOnSilentKeysAndNewOnesAndIsNotLateDownstream() throws Exception {
    try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings.order(Order.EVENT_TIME))) {
      job.send(TextRecord.of("silent", 1, "up"));
      job.watermark(5);
      job.send(AllKeysCommand.watch(10, "gone", Rule.of("up").withAbsentFor(ofMillis(100))));
      job.send(TextRecord.of("new", 50, "down"));
      job.watermark(1000);
      assertThat(job.subtasks.emittedWatermark()).isEqualTo(5);

      assertThat(job.take())
          .filteredOn(Alert.class::isInstance)
          .extracting("timestamp")
          .containsExactlyInAnyOrder(110L, 150L);
      assertThat(job.subtasks.emittedWatermark()).isEqualTo(1000);
    }
  }

  @ParameterizedTest
  @EnumSource(Order.class)
  void queryForTheEndWaitsForAllText(Order order) throws Exception {
    try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings.order(order))) {
      job.send(AllKeysCommand.query(1, "q", Query.of("a").askedAtEnd()));
      job.watermark(5);
      job.restart(2);
      job.send(TextRecord.of("k", 9, "aa"));
      job.watermark(Long.MAX_VALUE);
      assertThat(job.output).hasSize(2).last().extracting("count").isEqualTo(2L);
    }
  }

  @Test
  void longListOfKeysComesInParts() throws Exception {
    try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings)) {
      job.restart(2);
      for (int i = 0; i < 1200; i++) {
        job.send(TextRecord.of("k".repeat(1000) + i, i, ""));
      }
      job.send(AllKeysCommand.keys(0, "keys"));
      List<AllKeysReply.Keys<?>> parts =
          job.take().stream().<AllKeysReply.Keys<?>>map(AllKeysReply.Keys.class::cast).toList();
      assertThat(parts).extracting(AllKeysReply.Keys::more).containsExactly(true, true, false);
      assertThat(parts.stream().flatMap(part -> part.keys().stream()))
          .hasSize(1200)
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void idleStreamHoldsNoCommandBackAndOneThatCannotOvertakeIsLate() throws Exception {
    try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings.order(Order.EVENT_TIME))) {
      job.send(AllKeysCommand.query(10, "first", Query.of("a")));
      job.turnIdle();
      job.send(AllKeysCommand.query(7, "behind", Query.of("a")));
      job.send(TextRecord.of("k", 5, "a"));
      job.send(TextRecord.of("k", 15, "a"));
      job.subtasks.watermark(9);
      assertThat(job.take()).isEmpty();
      job.subtasks.watermark(20);
      assertThat(job.take())
          .filteredOn(AllKeysReply.class::isInstance)
          .extracting("id", "count")
          .containsExactly(tuple("first", 1L), tuple("behind", 1L));
      assertThat(job.subtasks.metric("lateEvents")).isOne();
    }
  }

  @Test
  void ackWarnsOnceOfLookBacksAtTheLimitOnGroups() throws Exception {
    try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings.maxGroups(1))) {
      job.restart(3);
      for (int i = 0; i < 20; i++) {
        job.send(TextRecord.of("k" + i / 2, 1, "ip=" + i));
      }
      job.send(AllKeysCommand.watch(2, "r", Rule.of("ip").withGroupBy("ip")));
      List<Object> output = job.take();
      assertThat(((AllKeysReply.Confirmed<?>) output.get(output.size() - 1)).warnings())
          .singleElement()
          .asString()
          .contains("lookback.limits.groups");
    }
  }
}
