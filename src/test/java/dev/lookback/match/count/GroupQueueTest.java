package dev.lookback.match.count;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Objects;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class GroupQueueTest {
  @Test
  void agreesWithSortedSetAcrossReloadsAndLeavesNothingBehind() {
    Random random = new Random(1);
    HeapGroupStore store = new HeapGroupStore();
    NodeCache nodes = new NodeCache(store, 1);
    GroupQueue queue = new GroupQueue(nodes, 0);
    TreeSet<Long> expected = new TreeSet<>();
    for (int step = 0; step < 40_000 || !expected.isEmpty(); step++) {
      long priority = random.nextBoolean() ? random.nextInt(1 << 20) : 30L * step;
      if (step < 40_000 && random.nextInt(4) > 0 && expected.add(priority)) {
        queue.add(priority / 4, new GroupKey(0, priority));
      } else if (!expected.isEmpty()) {
        long removed =
            Objects.requireNonNullElse(
                random.nextBoolean() ? expected.ceiling(priority) : null, expected.first());
        expected.remove(removed);
        queue.remove(removed / 4, new GroupKey(0, removed));
      }
      if (step % 997 == 0) {
        nodes.writeBack();
        nodes = new NodeCache(store, nodes.nextNumber);
        queue = new GroupQueue(nodes, 0);
      }
      assertThat(queue.first() == null ? null : queue.first().key().low())
          .isEqualTo(expected.isEmpty() ? null : expected.first());
    }
    nodes.writeBack();
    assertThat(nodes.nextNumber)
        .as("the tree had three levels")
        .isGreaterThan(3 * GroupQueue.MAX_ENTRIES);
    assertThat(LongStream.range(0, nodes.nextNumber).mapToObj(store::node)).containsOnlyNulls();
  }
}
