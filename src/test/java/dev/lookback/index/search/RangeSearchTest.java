package dev.lookback.index.search;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.index.Internals;
import dev.lookback.index.SymbolScan;
import dev.lookback.index.TextKind;
import dev.lookback.index.cost.IndexStats;
import dev.lookback.index.cost.MemoryBudget;
import dev.lookback.index.cost.UnboundedBudget;
import dev.lookback.index.filter.GramFilter;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentBuild;
import dev.lookback.index.segment.SegmentFilter;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.segment.SegmentSet;
import dev.lookback.index.text.TextBlock;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * Tests searches over any mix of segments with trees, segments with only a filter, and text with no
 * index.
 */
class RangeSearchTest {
  private static final int SEGMENT = 256;
  private static final int SEGMENTS = 12;

  @Test
  void findsWhatAPlainScanFindsWhateverTheSegmentsIndexes() {
    for (int seed = 0; seed < 60; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      long[] symbols = TextKind.any(random).symbols(SEGMENT * SEGMENTS, random);
      byte[] bytes = TextKind.bytes(symbols);
      IndexedStream index = open(bytes, seed % 2 == 0, new IndexStats());
      for (int start = 0; start < bytes.length; start += SEGMENT) {
        switch (random.nextInt(3)) {
          case 0 -> addFilter(index, bytes, start);
          case 1 -> addTrees(index, start);
          default -> {}
        }
      }
      for (int query = 0; query < 50; query++) {
        int from = random.nextInt(bytes.length / 2);
        int to = random.nextInt(from, bytes.length + 1);
        long[] pattern = TextKind.pattern(symbols, from, to, random);
        long[] expected = SymbolScan.find(symbols, 0, from, to, pattern);
        Occurrences found = index.find(new ExactNeedle(TextKind.bytes(pattern)), from, to);
        LongStream.Builder offsets = LongStream.builder();
        found.oldestFirst((offset, length) -> offsets.add(offset) != null);
        assertThat(offsets.build().toArray()).as("seed " + seed).isEqualTo(expected);
        assertThat(found.count()).as("seed " + seed).isEqualTo(expected.length);
      }
    }
  }

  @Test
  void scansOnlyTheSeamsOfSegmentsThatAFilterRulesOut() {
    byte[] bytes = new byte[SEGMENT * SEGMENTS];
    IndexStats stats = new IndexStats();
    IndexedStream index = open(bytes, false, stats);
    for (int start = 0; start < bytes.length; start += SEGMENT) {
      addFilter(index, bytes, start);
    }
    long before = stats.workUnits();
    assertThat(index.find(new ExactNeedle("absent".getBytes(UTF_8)), 0, bytes.length).count())
        .isZero();
    assertThat(stats.workUnits() - before).isLessThan(SEGMENT);
  }

  private static IndexedStream open(byte[] bytes, boolean paper, IndexStats stats) {
    // No segment of this plan ever comes due, so the index builds nothing by itself.
    long[] never = {Integer.MAX_VALUE};
    SegmentPlan plan = new SegmentPlan(new int[] {SEGMENT}, never, never, paper);
    BuildContext context = BuildContext.of(new UnboundedBudget(), stats);
    TextBlock text = new TextBlock(bytes, 0, bytes.length);
    return new IndexedStream(plan, false, context, offset -> text, 0, bytes.length);
  }

  private static void addFilter(IndexedStream index, byte[] bytes, int start) {
    GramFilter grams = new GramFilter(SEGMENT);
    grams.extend(bytes, start, start + SEGMENT);
    MemoryBudget.Lease lease = new UnboundedBudget().tryLease(0, () -> {});
    Internals.segmentsOf(index)
        .install(List.of(new Segment(0, start, start + SEGMENT, new SegmentFilter(grams), lease)));
  }

  private static void addTrees(IndexedStream index, int start) {
    SegmentSet segments = Internals.segmentsOf(index);
    long textStart = segments.plan().isPaper() ? start - SEGMENT : start;
    SegmentBuild build = segments.tryBuild(0, textStart, start, start + SEGMENT);
    build.work(Long.MAX_VALUE);
    segments.install(List.of(build.segment()));
  }
}
