package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Answer;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import dev.lookback.index.IndexPolicy;
import java.util.stream.Stream;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Shows by the work counters that queries and look-backs leave out the text that cannot matter. */
class PlannerTest {
  private static final int WINDOW = 4 << 20;
  private static final int LINES = 44_000;
  private static final String RARE = "Kelvin 203.0.113.7:51234";

  private final LookbackSettings.Builder settings =
      LookbackSettings.builder().window(new MemorySize(WINDOW));

  static Stream<Match> rareMatches() {
    return Stream.of(
        Match.pattern(RARE),
        Match.pattern("\u212Aelvin 203.0").ignoringCase(),
        Match.pattern(RARE, "absent one", "absent two"),
        Match.pattern("INFO").withAll(RARE),
        Match.pattern("INFO").withRegex("Kelvin \\d+"),
        Match.regex("INFO request=.*Kelvin"));
  }

  @ParameterizedTest
  @MethodSource("rareMatches")
  void coldKeyReadsOnlyTheChunksThatHaveTheRarestLiteral(Match match) throws Exception {
    try (Subtasks job = filled(settings.indexPolicy(IndexPolicy.ADAPTIVE))) {
      job.restart(1);
      assertThat(job.ask(Query.of(match)).hits())
          .extracting(Hit::recordNumber)
          .containsExactly(LINES / 2 + 1L);
      assertThat(job.metric("indexWork")).isLessThan(WINDOW / 8);

      job.restart(1);
      job.watch(0, "rule", Rule.of(match));
      assertThat(job.takeAlerts()).hasSize(1);
      assertThat(job.metric("indexWork")).isLessThan(WINDOW / 8);
      assertThat(job.metric("bytesSkipped")).isGreaterThan(WINDOW * 7L / 8);
    }
  }

  @ParameterizedTest
  @MethodSource("rareMatches")
  void treesLeadWithTheRarestLiteral(Match match) throws Exception {
    try (Subtasks job = filled(settings)) {
      job.take();
      long before = job.metric("work");

      assertThat(job.ask(Query.of(match)).count()).isOne();
      assertThat(job.metric("work") - before).isLessThan(WINDOW / 8);
    }
  }

  @Test
  void timeRangeIsCutFirst() throws Exception {
    try (Subtasks job = filled(settings.indexPolicy(IndexPolicy.ADAPTIVE))) {
      job.restart(1);

      assertThat(job.ask(Query.of("INFO").withSince(30_000).withUntil(31_000)).count())
          .isEqualTo(1000);
      assertThat(job.metric("indexWork")).isLessThan(WINDOW / 8);
    }
  }

  @Test
  void longRecordIsListedInPiecesWhenAnotherLiteralLeads() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      job.text(1, "a".repeat(400_000) + RARE);
      Answer<?> answer = job.ask(Query.of(Match.pattern("a", "aaa").withAll(RARE)).withLimit(2));

      assertThat(answer.count()).isEqualTo(400_000 + 399_998);
      assertThat(answer.hits()).extracting(Hit::offset).containsExactly(399_998L, 399_999L);
    }
  }

  private static Subtasks filled(LookbackSettings.Builder settings) throws Exception {
    Subtasks job = new Subtasks(Backend.HEAP, settings);
    LogLines lines = new LogLines();
    lines.send(job, KEY, LINES / 2);
    job.text(LINES / 2, "INFO request=0 " + RARE);
    lines.send(job, KEY, LINES / 2);
    return job;
  }
}
