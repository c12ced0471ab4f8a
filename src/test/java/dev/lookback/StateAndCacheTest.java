package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexPolicy;
import java.util.List;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * State holds the text, and trees are only a cache. Tests the state accesses and heap that this
 * takes, and what happens after a restore.
 */
class StateAndCacheTest {
  private static final int WINDOW = 1 << 20;

  private final LogLines lines = new LogLines();
  private final LookbackSettings.Builder settings =
      LookbackSettings.builder().window(new MemorySize(WINDOW));

  @ParameterizedTest
  @EnumSource
  void recordOfLiveKeyCostsTheBareFunctionOneWriteAndNoRead(Backend backend) throws Exception {
    try (Subtasks job = new Subtasks(backend, settings)) {
      job.restart(1, true);
      job.watch(0, "rare", Rule.of("ERROR"));
      lines.send(job, KEY, 12_000);
      job.probe().reads = 0;
      job.probe().writes = 0;

      // These lines fill exactly 25 chunks. Sealing one takes six writes: store it and its summary,
      // remove an old pair, clear the open chunk and update the header. One record ends exactly at
      // the end of a chunk, so it needs no append to the open chunk.
      lines.send(job, KEY, 4096);

      assertThat(job.probe().reads).isZero();
      assertThat(job.probe().writes).isEqualTo(4096 + 25 * 6 - 1);
    }
  }

  @ParameterizedTest
  @EnumSource
  void entryPointWritesOnlyChunksAndEachKeysRestBeforeSnapshot(Backend backend) throws Exception {
    try (Subtasks job = new Subtasks(backend, settings)) {
      lines.send(job, "other", 3);
      lines.send(job, KEY, 12_000);
      job.probe().reads = 0;
      job.probe().writes = 0;

      lines.send(job, KEY, 4096);
      assertThat(job.probe().writes).isEqualTo(25 * 6);
      job.snapshot();
      assertThat(job.probe().writes).isEqualTo(25 * 6 + 2);
      assertThat(job.probe().reads).isZero();

      job.restart(2);
      assertThat(job.ask(Query.of("INFO")).windowEnd()).isEqualTo(16_096 * LogLines.BYTES);
      job.send(Command.query("other", 0, "q", Query.of("INFO")));
      assertThat(job.take()).extracting("count").containsExactly(3L);
    }
  }

  @ParameterizedTest
  @EnumSource
  void recordOfColdKeyDoesNotLoadItsWindow(Backend backend) throws Exception {
    try (Subtasks job = new Subtasks(backend, settings.indexPolicy(IndexPolicy.ADAPTIVE))) {
      lines.send(job, KEY, 12_000);
      job.restart(1);
      lines.send(job, KEY, 1);

      // Two headers, the open chunk, three kinds of rule state, delayed queries and waiting work.
      assertThat(job.probe().reads).isEqualTo(8);
      assertThat(job.metric("indexMemoryBytes")).isLessThan(32 * 1024);
    }
  }

  @ParameterizedTest
  @EnumSource
  void bareFunctionRebuildsTreesAfterRestoreThoughOnlyQueriesCome(Backend backend)
      throws Exception {
    try (Subtasks job = new Subtasks(backend, settings)) {
      lines.send(job, KEY, 25_000);
      job.restart(1, true);
      Query query = Query.of(LogLines.markOf(20_000));
      Answer<?> scanned = job.ask(query);
      assertThat(scanned.hits()).extracting(Hit::recordNumber).containsExactly(20_001L);
      assertThat(job.metric("bytesScanned")).isGreaterThan(WINDOW / 2);

      for (int slice = 0; slice < 2000; slice++) {
        job.passProcessingTime(1);
      }
      long before = job.metric("bytesSearchedByTrees");
      assertThat(job.ask(query)).isEqualTo(scanned);
      assertThat(job.metric("rebuilds")).isPositive();
      assertThat(job.metric("bytesSearchedByTrees") - before).isGreaterThan(WINDOW * 3 / 4);
    }
  }

  @Test
  void snapshotHoldsPackedTextAndNoTrees() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      lines.send(job, KEY, 25_000);
      job.take();

      assertThat(job.metric("treesBuilt")).isPositive();
      assertThat(job.snapshot().getStateSize()).isBetween(WINDOW / 4L, (long) WINDOW);
    }
  }

  @Test
  void moreBusyKeysThanFitAreScannedAndDoNotThrash() throws Exception {
    long budget = 12 << 20;
    List<String> keys = List.of("a", "b", "c", "d", "e", "f");
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.indexMemory(new MemorySize(budget)))) {
      for (String key : keys) {
        lines.send(job, key, 10_000);
        job.take();
        assertThat(job.metric("indexMemoryBytes")).isLessThanOrEqualTo(budget);
      }
      long builtByIngest = job.metric("treesBuilt");
      long[] builtByRound = new long[200];
      for (int round = 0; round < builtByRound.length; round++) {
        for (int i = 0; i < keys.size(); i++) {
          job.send(Command.query(keys.get(i), 0, "q", Query.of(LogLines.markOf(i * 10_000 + 7))));
          job.passProcessingTime(1);
          assertThat(job.metric("indexMemoryBytes")).isLessThanOrEqualTo(budget);
        }
        builtByRound[round] = job.metric("treesBuilt");
      }

      assertThat(job.take()).allMatch(answer -> ((Answer<?>) answer).count() == 1);
      assertThat(builtByIngest).isPositive();
      assertThat(job.metric("bytesSearchedByTrees")).isPositive();
      assertThat(job.metric("bytesScanned")).isGreaterThan(200L * WINDOW);
      assertThat(builtByRound[199]).isEqualTo(builtByRound[100]);
    }
  }

  @Test
  void keyThatIsQueriedWinsHeapFromKeyThatIsNot() throws Exception {
    settings.indexMemory(MemorySize.ofMebiBytes(14));
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (String key : List.of("ignored", "also ignored", KEY)) {
        lines.send(job, key, 10_400);
      }
      long[] scanned = new long[3000];
      for (int i = 0; i < scanned.length; i++) {
        long before = job.metric("bytesScanned");
        assertThat(job.ask(Query.of(LogLines.markOf(30_000))).count()).isOne();
        scanned[i] = job.metric("bytesScanned") - before;
        job.passProcessingTime(1);
      }

      assertThat(scanned[0]).isGreaterThan(WINDOW / 2);
      assertThat(scanned[scanned.length - 1]).isLessThan(WINDOW / 4);
    }
  }

  @Test
  void budgetHoldsForManyKeysWithRulesOfTheirOwn() throws Exception {
    long budget = 1 << 20;
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.indexMemory(new MemorySize(budget)))) {
      for (int key = 0; key < 2000; key++) {
        job.send(Command.watch("k" + key, 0, "own", Rule.of(LogLines.markOf(key))));
      }
      for (int key = 0; key < 2000; key++) {
        lines.send(job, "k" + key, 1);
        assertThat(job.metric("indexMemoryBytes")).isLessThanOrEqualTo(budget);
      }

      assertThat(job.metric("evictions")).isPositive();
      assertThat(job.takeAlerts()).hasSize(2000);
      for (int key = 0; key < 2000; key++) {
        job.send(Command.query("k" + key, 0, "q", Query.of(LogLines.markOf(key))));
      }
      assertThat(job.take()).extracting("count").containsOnly(1L);
    }
  }

  /** With no heap at all, every event loads its key anew. */
  @Test
  void bufferedEventsCostNoHeapAndFewAccessesForEachEvent() throws Exception {
    settings.order(Order.EVENT_TIME).indexMemory(MemorySize.ZERO);
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int i = 0; i < 8192; i++) {
        job.send(TextRecord.of(i % 2 == 0 ? KEY : "other", i / 4096, "x"));
      }
      assertThat(job.metric("indexMemoryBytes")).isLessThan(4096);
      assertThat(job.probe().writes).isEqualTo(8192);
      assertThat(job.probe().reads).isLessThan(8192 * 25);

      job.watermark(1);
      assertThat(job.ask(Query.of("x")).count()).isEqualTo(4096);
    }
  }

  @ParameterizedTest
  @EnumSource
  void restoresUnderAnotherWindowAndLayout(Backend backend) throws Exception {
    try (Subtasks job = new Subtasks(backend, settings)) {
      lines.send(job, KEY, 3000);
      job.restartWith(settings.window(new MemorySize(1000)).indexLayout(IndexLayout.PAPER));
      lines.send(job, KEY, 500);
      assertThat(job.ask(Query.of("INFO")).count()).isEqualTo(10);

      job.restartWith(settings.window(new MemorySize(100_000)).indexLayout(IndexLayout.TIERED));
      Answer<?> growing = job.ask(Query.of("\n"));
      assertThat(growing.windowStart()).isBetween(300_000L, 349_000L);
      assertThat(growing.count()).isEqualTo((350_000 - growing.windowStart() + 99) / 100);
      lines.send(job, KEY, 1000);
      assertThat(job.ask(Query.of("INFO")).count()).isEqualTo(1000);
    }
  }

  @Test
  void refusesToRestoreUnderAnotherFraming() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      job.text(1, "a line");

      assertThatThrownBy(() -> job.restartWith(settings.framing(Framing.RAW)))
          .rootCause()
          .hasMessageContaining("lookback.framing is raw, but the state was written with lines");
    }
  }

  @ParameterizedTest
  @EnumSource
  void keepsThousandsOfEmptyRecordsAtTheWindowsEdge(Backend backend) throws Exception {
    settings.window(new MemorySize(3)).framing(Framing.RAW);
    try (Subtasks job = new Subtasks(backend, settings)) {
      job.text(1, "x".repeat(700));
      for (int i = 0; i < 2000; i++) {
        job.text(2 + i, "");
      }
      job.text(5000, "abc");
      job.restart(1);

      Answer<?> answer = job.ask(Query.of("b").withContext(2));
      assertThat(answer.windowStartTimestamp()).isEqualTo(2);
      assertThat(answer.hits())
          .containsExactly(new Hit(701, 1, 5000, 2002, "abc", List.of("", ""), List.of()));

      job.text(5001, "d");
      assertThat(job.ask(Query.of("b")).windowStartTimestamp()).isEqualTo(5000);
    }
  }
}
