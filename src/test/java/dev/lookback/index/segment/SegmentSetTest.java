package dev.lookback.index.segment;

import static dev.lookback.index.Internals.segmentsOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.lookback.index.HeapWalk;
import dev.lookback.index.IndexLayout;
import dev.lookback.index.IndexPolicy;
import dev.lookback.index.TextKind;
import dev.lookback.index.cost.CappedBudget;
import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.cost.Slice;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.Count;
import dev.lookback.index.search.IndexedStream;
import dev.lookback.index.search.Occurrences;
import dev.lookback.index.search.Report;
import dev.lookback.index.text.StrictText;
import dev.lookback.index.tree.TreeBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests which trees an index builds, when it builds them, and what that costs. */
class SegmentSetTest {
  private static final int WINDOW = 1 << 20;
  private static final int RECORD = 140;
  private static final byte[] TEXT =
      TextKind.bytes(TextKind.FOUR_LETTERS.symbols(2 * WINDOW, new SplittableRandom(1)));
  private static final Needle NEEDLE = new ExactNeedle(Arrays.copyOfRange(TEXT, 5000, 5016));

  private final CappedBudget budget = new CappedBudget(Long.MAX_VALUE);
  private final BuildContext context = Contexts.of(budget);

  @Test
  void aKeyWithOneLineLeasesNothingAndReadsNothing() {
    StrictText text = text(0);
    IndexedStream index = open(16 << 20, IndexLayout.TIERED, IndexPolicy.EAGER, text);
    long shared = HeapWalk.bytes(List.of(context, text, segmentsOf(index).plan()));
    grow(index, text, RECORD);

    assertThat(index.hasWork()).isFalse();
    assertThat(budget.peak).isZero();
    assertThat(text.blocksRead).isZero();
    assertThat(HeapWalk.bytes(index) - shared).isLessThanOrEqualTo(index.ramBytesUsed());
    assertThat(index.ramBytesUsed()).isLessThan(512);
  }

  @Test
  void tieredBuildsAreSpreadOverRecords() {
    StrictText text = text(0);
    IndexedStream index = open(WINDOW, IndexLayout.TIERED, IndexPolicy.EAGER, text);
    SegmentPlan plan = segmentsOf(index).plan();
    long allowed = 0;
    for (int level = 0; level < plan.levels(); level++) {
      int size = plan.size(level);
      allowed += RECORD * (TreeBuilder.maxUnits(size, false) / TierSizes.buildSpan(size) + 2);
    }
    while (text.remaining() >= RECORD) {
      long before = context.stats().workUnits();
      grow(index, text, RECORD);
      assertThat(context.stats().workUnits() - before).isLessThanOrEqualTo(allowed + 200);
      IndexValidator.checkCover(segmentsOf(index));
    }
    assertThat(context.stats().treesRebuilt()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void aRestoreBuildsEachSegmentOnceAndTheLargestFirst(IndexLayout layout) {
    StrictText text = text(WINDOW - 1);
    IndexedStream index = open(WINDOW, layout, IndexPolicy.EAGER, text);
    assertThat(text.blocksRead).isZero();
    while (segmentsOf(index).segments().length == 0) {
      index.work(10_000);
    }
    assertThat(segmentsOf(index).segments()[0].level())
        .isEqualTo(segmentsOf(index).plan().levels() - 1);

    assertThat(index.work(Long.MAX_VALUE)).isFalse();
    IndexValidator.checkCover(segmentsOf(index));
    assertThat(context.stats().treesRebuilt()).isEqualTo(segmentsOf(index).segments().length);
  }

  @Test
  void queriesAloneRebuildTheTrees() {
    StrictText text = text(WINDOW);
    IndexedStream index = open(WINDOW, IndexLayout.TIERED, IndexPolicy.EAGER, text);
    search(index, 1000);
    assertThat(segmentsOf(index).isComplete()).isTrue();
    assertThat(context.stats().bytesSearchedByTrees())
        .isGreaterThan(context.stats().bytesScanned());
  }

  @Test
  void adaptiveBuildsOnlyOnceScansHaveCostAsMuch() {
    StrictText text = text(0);
    IndexedStream index = open(WINDOW, IndexLayout.TIERED, IndexPolicy.ADAPTIVE, text);
    while (text.remaining() >= RECORD) {
      grow(index, text, RECORD);
    }
    search(index, BuildCosts.SCANS_PER_BUILD / 4);
    assertThat(index.hasWork()).isFalse();
    assertThat(budget.peak).isZero();

    search(index, 2 * BuildCosts.SCANS_PER_BUILD);
    assertThat(context.stats().unindexedBytes()).isLessThan(WINDOW / 8);
  }

  @Test
  void evictedTreesComeBackOnlyWhenScansHavePaidForThem() {
    StrictText text = text(WINDOW);
    IndexedStream index = open(WINDOW, IndexLayout.TIERED, IndexPolicy.EAGER, text);
    index.work(Long.MAX_VALUE);
    budget.evictAll();
    assertThat(context.stats().unindexedBytes()).isEqualTo(WINDOW);
    search(index, 10);
    assertThat(index.hasWork()).isFalse();
    assertThat(budget.leased).isZero();

    search(index, 2 * BuildCosts.SCANS_PER_BUILD);
    assertThat(context.stats().unindexedBytes()).isLessThan(WINDOW / 8);
  }

  @Test
  void aRefusalCostsNoWorkAndIsTriedAgainAtTheNextSearch() {
    budget.cap = 0;
    StrictText text = text(WINDOW);
    IndexedStream index = open(WINDOW, IndexLayout.TIERED, IndexPolicy.EAGER, text);
    assertThat(index.work(Long.MAX_VALUE)).isFalse();
    assertThat(text.blocksRead).isZero();

    budget.cap = Long.MAX_VALUE;
    search(index, 1);
    index.work(Long.MAX_VALUE);
    assertThat(segmentsOf(index).isComplete()).isTrue();
  }

  @Test
  void manyRestoredKeysShareOneBuildAtATime() {
    int window = 1 << 14;
    List<IndexedStream> indexes = new ArrayList<>();
    for (int key = 0; key < 100; key++) {
      indexes.add(open(window, IndexLayout.TIERED, IndexPolicy.EAGER, text(window)));
    }
    while (indexes.stream().anyMatch(IndexedStream::hasWork)) {
      indexes.forEach(index -> index.work(500));
    }
    int largest = segmentsOf(indexes.get(0)).segments()[0].trees().tree().length();
    assertThat(budget.peak - budget.leased).isLessThan(2 * TreeBuilder.treeBytes(largest, false));
    assertThat(context.stats().treesBuilt())
        .isPositive()
        .isEqualTo(indexes.stream().mapToLong(index -> segmentsOf(index).segments().length).sum());
  }

  @Test
  void aBatchOfDelayedQueriesSharesOneTreeOverTheTail() {
    StrictText text = text(3000);
    IndexedStream index =
        new IndexedStream(SegmentPlan.of(true, WINDOW, 8192), true, context, text, 0, 3000);
    List<Report> reports =
        List.of(index.report(Arrays.copyOf(TEXT, 9), 0), index.report(Arrays.copyOf(TEXT, 20), 0));
    assertThat(reports).noneMatch(Report::isReady);

    for (Report report : reports) {
      Count count = report.keepingNewest(0);
      assertThat(count.prepareCount(new Slice(context.stats(), Long.MAX_VALUE))).isTrue();
      assertThat(count.count()).isPositive();
    }

    assertThat(context.stats().treesBuilt()).isOne();
    assertThat(context.stats().bytesScanned()).isZero();
  }

  @Test
  void aSearchForTheNewestCountsTowardTreesOnlyForTheTextThatItScans() {
    StrictText text = text(WINDOW);
    IndexedStream index = open(WINDOW, IndexLayout.TIERED, IndexPolicy.ADAPTIVE, text);
    Needle common = new ExactNeedle(Arrays.copyOf(TEXT, 4));
    for (int i = 0; i < 2 * BuildCosts.SCANS_PER_BUILD; i++) {
      index.visitNewest(common, 0, WINDOW, (offset, length) -> false);
    }
    index.work(Long.MAX_VALUE);
    assertThat(context.stats().unindexedBytes()).isBetween(WINDOW * 3L / 4, WINDOW - 1L);
  }

  @Test
  void aBuildAsksForItsTreeAndItsScratchAtOnce() {
    List<Long> requests = new ArrayList<>();
    MemoryBudget refusing =
        (bytes, onEviction) -> {
          requests.add(bytes);
          return null;
        };
    SegmentPlan plan = SegmentPlan.of(new int[] {4096}, false);
    new IndexedStream(plan, true, Contexts.of(refusing), text(6000), 0, 6000).work(1);
    assertThat(requests)
        .containsExactly(
            SegmentBuild.OVERHEAD_BYTES
                + TreeBuilder.treeBytes(4096, false)
                + TreeBuilder.scratchBytes(4096, false));
  }

  /**
   * A build that pauses after 1 byte still has text to copy, so it is dropped. One that pauses
   * after 200 bytes has copied its text, so other keys can finish it.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 200})
  void keysThatPauseInMidBuildHoldBoundedScratch(int bytesIntoBuild) {
    int size = 1 << 14;
    long scratch = BuilderPool.bytesFor(size, false);
    BuildContext shared = Contexts.of(budget, 1, 2 * scratch);
    SegmentPlan plan = SegmentPlan.of(new int[] {size}, false);
    List<IndexedStream> indexes = new ArrayList<>();
    for (int key = 0; key < 30; key++) {
      StrictText text = text(size - 1);
      IndexedStream index = new IndexedStream(plan, true, shared, text, 0, text.length);
      indexes.add(index);
      grow(index, text, bytesIntoBuild);
      text.readable = false;
      assertThat(indexes).filteredOn(IndexedStream::hasWork).hasSizeLessThanOrEqualTo(2);
    }
    assertThat(budget.peak).isLessThan(3 * scratch + 30 * TreeBuilder.treeBytes(size, false));

    StrictText text = text(0);
    IndexedStream busy = new IndexedStream(plan, true, shared, text, 0, 0);
    while (text.length < 4.9 * size) {
      grow(busy, text, RECORD);
    }
    assertThat(segmentsOf(busy).segments()).hasSize(4);
    assertThat(indexes).filteredOn(IndexedStream::hasWork).hasSizeLessThan(2);
    assertThat(segmentsOf(indexes.get(0)).segments()).hasSize(bytesIntoBuild == 1 ? 0 : 1);
  }

  @Test
  void countsAndNewestHitsDoNotVisitAMillionOccurrences() {
    StrictText text = new StrictText(new byte[WINDOW], 0, 64 << 10);
    text.grow(WINDOW, WINDOW);
    IndexedStream index = open(WINDOW, IndexLayout.PAPER, IndexPolicy.EAGER, text);
    index.work(Long.MAX_VALUE);
    long before = context.stats().workUnits();
    Occurrences all = index.find(new ExactNeedle(new byte[1]), 0, WINDOW);
    long[] next = {WINDOW};
    all.newestFirst((offset, length) -> offset == --next[0] && offset > WINDOW - 100);

    assertThat(next[0]).isEqualTo(WINDOW - 100);
    assertThat(all.count()).isEqualTo(WINDOW);
    assertThat(context.stats().workUnits() - before).isLessThan(1000);

    next[0] = 0;
    all.oldestFirst((offset, length) -> offset == next[0]++);
    assertThat(next[0]).isEqualTo(WINDOW);
    assertThat(HeapWalk.bytes(List.of(index, all)) - HeapWalk.bytes(index)).isLessThan(16 << 10);
  }

  @Test
  void refusesRangesThatAreNotRetained() {
    StrictText text = text(WINDOW + 10);
    IndexedStream index = open(WINDOW, IndexLayout.TIERED, IndexPolicy.ADAPTIVE, text);
    assertThatIllegalArgumentException().isThrownBy(() -> index.find(NEEDLE, 9, 20));
    assertThatIllegalArgumentException().isThrownBy(() -> index.find(NEEDLE, 10, WINDOW + 11));
    assertThatIllegalArgumentException().isThrownBy(() -> index.advance(9, WINDOW + 10));
    index.close();
    assertThatIllegalStateException().isThrownBy(() -> index.advance(text.length, text.length));
  }

  private static StrictText text(int length) {
    StrictText text = new StrictText(TEXT, 0, 16 << 10);
    text.grow(length, WINDOW);
    return text;
  }

  private IndexedStream open(int window, IndexLayout layout, IndexPolicy policy, StrictText text) {
    return new IndexedStream(
        SegmentPlan.of(layout == IndexLayout.PAPER, window, 0),
        policy == IndexPolicy.EAGER,
        context,
        text,
        text.retainedFrom,
        text.length);
  }

  private static void grow(IndexedStream index, StrictText text, int bytes) {
    text.grow(bytes, WINDOW);
    index.advance(text.retainedFrom, text.length);
  }

  private static void search(IndexedStream index, int times) {
    for (int i = 0; i < times; i++) {
      index.find(NEEDLE, segmentsOf(index).retainedFrom(), segmentsOf(index).length()).count();
    }
  }
}
