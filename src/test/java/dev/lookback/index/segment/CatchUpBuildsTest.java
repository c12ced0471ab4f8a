package dev.lookback.index.segment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.index.cost.UnboundedBudget;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.search.IndexedStream;
import dev.lookback.index.text.StrictText;
import org.junit.jupiter.api.Test;

/** Tests when the adaptive policy builds trees while the window moves. */
class CatchUpBuildsTest {
  private static final int WINDOW = 1 << 18;

  @Test
  void buildsNothingBelowTheBreakEvenRateNotEvenForTheRemnantOfASegment() {
    assertThat(treesBuiltAt(BuildCosts.SCANS_PER_BUILD * 3 / 4)).isZero();
  }

  @Test
  void buildsAboveTheBreakEvenRate() {
    assertThat(treesBuiltAt(BuildCosts.SCANS_PER_BUILD * 2)).isPositive();
  }

  private static long treesBuiltAt(int queriesPerWindow) {
    BuildContext context = Contexts.of(new UnboundedBudget());
    StrictText text = new StrictText(new byte[2 * WINDOW], 0, 16 << 10);
    IndexedStream index =
        new IndexedStream(SegmentPlan.of(false, WINDOW, 0), false, context, text, 0, 0);
    Needle needle = new ExactNeedle(new byte[] {1, 2, 3});
    for (int step = WINDOW / queriesPerWindow; text.remaining() >= step; ) {
      text.grow(step, WINDOW);
      index.advance(text.retainedFrom, text.length);
      index.find(needle, text.retainedFrom, text.length).count();
    }
    return context.stats().treesBuilt();
  }
}
