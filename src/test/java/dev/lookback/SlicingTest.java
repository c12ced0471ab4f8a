package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lookback.event.Alert;
import dev.lookback.event.Command;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.index.IndexPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Long work is done in slices, between which other keys and snapshots have their turn. Work is
 * counted, not timed.
 */
class SlicingTest {
  private static final long SLICE = 200_000;

  /** A slice may be exceeded by one step, of which scanning a stretch of 128 KiB is the longest. */
  private static final long LONGEST_TURN = SLICE + 400_000;

  private static final Query SLOW = Query.of(Match.regex("(?:\\w*\\s*\\S?){25}[#@]{2}"));
  private static final Query ALL_LINES = Query.of("INFO").withLimit(Long.MAX_VALUE);

  private final LogLines lines = new LogLines();
  private final LookbackSettings.Builder settings =
      LookbackSettings.builder()
          .window(MemorySize.ofMebiBytes(1))
          .indexPolicy(IndexPolicy.ADAPTIVE)
          .sliceWork(SLICE);

  @Test
  void otherKeyAndSnapshotWaitForAtMostOneSlice() throws Exception {
    try (Subtasks job = withFullWindow(Backend.HEAP)) {
      lines.send(job, "quiet", 10);
      long before = job.metric("work");
      job.query(0, "slow", SLOW);
      job.watch(0, "look-back", Rule.of(Match.regex("[a-c]{9}")));
      for (int i = 0; i < 40; i++) {
        job.query(0, "scan " + i, Query.of(Match.regex("[a-e]{%d}".formatted(40 + i))));
      }
      job.snapshot();
      job.send(Command.query("quiet", 0, "quick", Query.of("INFO")));

      assertThat(job.takeSoFar()).extracting(Result::id).containsExactly("quick");
      assertThat(job.metric("work") - before).isLessThan(LONGEST_TURN);

      List<Long> turns = job.workOfEachTurn();
      assertThat(turns).hasSizeGreaterThan(400).allMatch(work -> work < LONGEST_TURN);
      assertThat(job.take())
          .extracting(Result::id)
          .hasSize(43)
          .startsWith("slow", "look-back", "look-back", "scan 0")
          .endsWith("scan 39");
    }
  }

  @Test
  void busyKeysTakeTurns() throws Exception {
    try (Subtasks job = withFullWindow(Backend.HEAP)) {
      lines.send(job, "small", 2000);
      job.query(0, "large", SLOW);
      job.send(Command.query("small", 0, "small", SLOW));
      assertThat(job.takeSoFar()).isEmpty();

      assertThat(job.take()).extracting(Result::id).containsExactly("small", "large");
    }
  }

  @Test
  void floodOfQuickQueriesTakesTurnsToo() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      job.text(1, "one line");
      for (int i = 0; i < 1000; i++) {
        job.query(2, "q" + i, Query.of("line"));
      }
      int atOnce = job.takeSoFar().size();

      assertThat(atOnce).isBetween(1, 100);
      assertThat(job.take()).hasSize(1000 - atOnce);
    }
  }

  @ParameterizedTest
  @CsvSource({"HEAP, false", "ROCKSDB, false", "ROCKSDB, true"})
  void restoreInMidAnswerSendsEachPartOnceAndKeepsTheOrder(Backend backend, boolean wiredByHand)
      throws Exception {
    try (Subtasks job = withFullWindow(backend)) {
      job.query(0, "all", ALL_LINES);
      List<Result<String>> expected = job.take();
      assertThat(expected).hasSizeGreaterThan(2);

      job.query(0, "all", ALL_LINES);
      job.text(20_000, "INFO later");
      job.query(20_001, "later", Query.of("later"));
      List<Result<String>> results = new ArrayList<>();
      while (results.isEmpty()) {
        job.takeTurn();
        results.addAll(job.takeSoFar());
      }
      assertThat(results).hasSize(1);
      job.restart(2, wiredByHand);
      job.passProcessingTime(1);
      results.addAll(job.take());

      assertThat(results)
          .hasSize(expected.size() + 1)
          .startsWith(expected.get(0))
          .containsSequence(expected);
      assertThat(results).last().extracting("id", "count").containsExactly("later", 1L);
    }
  }

  @Test
  void restoreInMidLookBackAlertsOnce() throws Exception {
    try (Subtasks job = withFullWindow(Backend.ROCKSDB)) {
      job.watch(0, "lines", Rule.of(Match.regex("[A-Z]{4}")).withThreshold(1000));
      job.takeTurn();
      job.text(20_000, "LAST");
      assertThat(job.takeSoFar()).isEmpty();
      job.restart(3);

      assertThat(job.takeAlerts())
          .extracting(Alert::lookback, Alert::firings)
          .containsExactly(tuple(true, 10L));
    }
  }

  @Test
  void waitingTextIsBoundedByBackPressure() throws Exception {
    try (Subtasks job = withFullWindow(Backend.HEAP)) {
      job.query(0, "slow", SLOW);
      long most = 0;
      for (int i = 0; i < 400; i++) {
        job.text(20_000, "x".repeat(65_536));
        most = Math.max(most, job.metric("waitingBytes"));
      }

      assertThat(most).isBetween(15L << 20, 16L << 20);
      assertThat(job.takeSoFar())
          .extracting("id", "windowEnd")
          .containsExactly(tuple("slow", 1_100_000L));
    }
  }

  @Test
  void busyKeysAreBoundedByBackPressure() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.sliceWork(1))) {
      for (int key = 0; key < 100; key++) {
        lines.send(job, "k" + key, 5);
        job.send(Command.query("k" + key, 0, "q", SLOW));
      }

      assertThat(job.takeSoFar()).hasSize(100 - 64);
      assertThat(job.take()).hasSize(64);
    }
  }

  @Test
  void watermarkWaitsForTheResultsOfBusyKeys() throws Exception {
    try (Subtasks job = withFullWindow(Backend.HEAP)) {
      job.watermark(11_000);
      job.query(11_001, "slow", SLOW);
      job.watermark(12_000);
      assertThat(job.emittedWatermark()).isEqualTo(11_000);

      assertThat(job.take()).hasSize(1);
      assertThat(job.emittedWatermark()).isEqualTo(12_000);
    }
  }

  @Test
  void absenceOfBusyKeyHasItsDeadlineAsFlinksTimestamp() throws Exception {
    try (Subtasks job = withFullWindow(Backend.HEAP)) {
      job.watch(11_000, "silence", Rule.of("alive").withAbsentFor(Duration.ofMillis(500)));
      job.query(11_001, "slow", SLOW);
      job.watermark(12_000);

      assertThat(job.takeAlerts()).map(job.stamps::get).containsExactly(11_500L);
    }
  }

  @Test
  void backPressureDoesNotWaitForTheLongestQuery() throws Exception {
    try (Subtasks job = withFullWindow(Backend.HEAP)) {
      job.query(0, "long", SLOW);
      for (int key = 0; key < 100; key++) {
        lines.send(job, "k" + key, 600);
        job.send(Command.query("k" + key, 0, "short", Query.of(Match.regex("[a-f]{90}"))));
      }

      assertThat(job.takeSoFar()).extracting(Result::id).hasSize(101 - 64).containsOnly("short");
    }
  }

  private Subtasks withFullWindow(Backend backend) throws Exception {
    Subtasks job = new Subtasks(backend, settings);
    lines.send(job, KEY, 11_000);
    return job;
  }
}
