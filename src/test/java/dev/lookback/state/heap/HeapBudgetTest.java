package dev.lookback.state.heap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.search.IndexedStream;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.Contexts;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.text.TextBlock;
import org.junit.jupiter.api.Test;

/** Tests which trees get heap when there is not enough for all. */
class HeapBudgetTest {
  private static final int TREE = 50_000;
  private static final int TREES = 80;
  private static final int LIMIT = TREES * TREE;
  private static final long LONG_SCAN = 1L << 40;

  private long scanned;
  private final HeapBudget budget = new HeapBudget(LIMIT * 5L / 4, () -> 0, () -> scanned);

  @Test
  void aHotKeyGetsItsLargeTreesFromABudgetFullOfIdleOnes() {
    fillWithIdleTrees();
    int length = 100_000;
    TextBlock text = new TextBlock(new byte[length], 0, length);
    BuildContext context = Contexts.of(budget);
    IndexedStream index =
        new IndexedStream(SegmentPlan.of(false, 1 << 20, 0), true, context, at -> text, 0, length);
    for (int query = 0; query < 20; query++) {
      budget.serveQuery();
      index.find(new ExactNeedle(new byte[] {1}), 0, length).count();
      index.work(Long.MAX_VALUE);
      budget.endEvent();
    }
    assertThat(context.stats().unindexedBytes()).isLessThan(length / 10);
  }

  @Test
  void nothingIsEvictedForARequestThatCanNeverFit() {
    fillWithIdleTrees();
    assertThat(askForQuery(LIMIT + 1)).isNull();
    assertThat(budget.evictions()).isZero();
  }

  @Test
  void roomIsReservedUntilTheBuildStarts() {
    makeRoomForTenTrees();
    MemoryBudget.Lease lease = askForQuery(10 * TREE);
    assertThat(lease).isNotNull();
    lease.release();
    assertThat(askForText()).isNotNull();
    assertThat(budget.evictions()).isEqualTo(10);
  }

  @Test
  void nothingMoreIsEvictedForARequestThatIsNotRepeated() {
    makeRoomForTenTrees();
    assertThat(askForQuery(TREE)).isNotNull();
    assertThat(budget.evictions()).isEqualTo(10);
  }

  @Test
  void reservedRoomIsReleasedWhenQueriesNoLongerAskForIt() {
    makeRoomForTenTrees();
    for (int i = 0; i < HeapBudget.PATIENCE_QUERIES; i++) {
      budget.serveQuery();
      budget.endEvent();
    }
    assertThat(askForText()).isNotNull();
  }

  @Test
  void reservedRoomIsReleasedWhenThereAreNoQueries() {
    makeRoomForTenTrees();
    for (int i = 0; i < HeapBudget.PATIENCE_EVENTS; i++) {
      budget.endEvent();
    }
    assertThat(askForText()).isNotNull();
  }

  private void fillWithIdleTrees() {
    for (int i = 0; i < TREES; i++) {
      assertThat(askForText()).isNotNull();
    }
    scanned += LONG_SCAN;
  }

  private void makeRoomForTenTrees() {
    fillWithIdleTrees();
    assertThat(askForQuery(10 * TREE)).isNull();
    assertThat(budget.evictions()).isEqualTo(10);
    assertThat(askForText()).isNull();
  }

  private MemoryBudget.Lease askForQuery(long bytes) {
    budget.serveQuery();
    return ask(bytes);
  }

  private MemoryBudget.Lease askForText() {
    return ask(TREE);
  }

  private MemoryBudget.Lease ask(long bytes) {
    MemoryBudget.Lease lease = budget.tryLease(bytes, () -> {});
    budget.endEvent();
    return lease;
  }
}
