package dev.lookback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Command;
import dev.lookback.event.Query;
import java.util.List;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** In the tiered layout, trees are built only while no input is waiting. */
class SpareTimeBuildsTest {
  private static final int WINDOW = 1 << 20;
  private static final List<String> KEYS = List.of("a", "b", "c");

  private final LogLines lines = new LogLines();
  private final LookbackSettings.Builder settings =
      LookbackSettings.builder().window(new MemorySize(WINDOW));

  @Test
  void backlogBuildsNothingAndIdleJobBuildsAll() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (int round = 0; round < 300; round++) {
        lines.send(job, KEYS.get(round % 3), 200);
        job.takeTurn();
      }
      assertThat(job.metric("treesBuilt")).isZero();
      assertThat(job.metric("work")).isLessThan(WINDOW / 100);

      job.passProcessingTime(100);
      assertThat(job.metric("unindexedBytes")).isLessThan(3 * WINDOW / 10);
    }
  }

  @ParameterizedTest
  @EnumSource
  void restoredJobRebuildsWithoutAnyEvent(Backend backend) throws Exception {
    try (Subtasks job = new Subtasks(backend, settings)) {
      for (String key : KEYS) {
        lines.send(job, key, 11_000);
      }
      job.restart(2);
      job.take();
      assertThat(job.metric("rebuilds")).isPositive();

      for (String key : KEYS) {
        job.send(Command.query(key, 0, "q", Query.of("abcdef")));
      }
      assertThat(job.take()).hasSize(3);
      assertThat(job.metric("bytesSearchedByTrees")).isGreaterThan(3 * WINDOW * 9L / 10);
    }
  }

  @Test
  void idleJobFillsItsMemoryAndStops() throws Exception {
    long budget = 12 << 20;
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.indexMemory(new MemorySize(budget)))) {
      for (String key : KEYS) {
        lines.send(job, key, 11_000);
      }
      job.passProcessingTime(100);
      long work = job.metric("work");
      job.passProcessingTime(100_000);

      assertThat(job.metric("indexMemoryBytes")).isBetween(budget / 2, budget);
      assertThat(job.metric("work")).isEqualTo(work);
    }
  }
}
