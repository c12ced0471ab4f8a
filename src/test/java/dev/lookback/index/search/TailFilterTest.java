package dev.lookback.index.search;

import static dev.lookback.index.Internals.segmentsOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.index.cost.CappedBudget;
import dev.lookback.index.scan.ExactNeedle;
import dev.lookback.index.scan.Needle;
import dev.lookback.index.segment.BuildContext;
import dev.lookback.index.segment.BuildCosts;
import dev.lookback.index.segment.Contexts;
import dev.lookback.index.segment.Segment;
import dev.lookback.index.segment.SegmentPlan;
import dev.lookback.index.text.StrictText;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TailFilterTest {
  private static final int TAIL = 10_000;

  private final SplittableRandom random = new SplittableRandom(1);
  private final byte[] bytes = new byte[1 << 20];
  private final StrictText text = new StrictText(bytes, 0, 1000);
  private final CappedBudget budget = new CappedBudget(Long.MAX_VALUE);
  private final BuildContext context = Contexts.of(budget);
  private final TailFilter filter = new TailFilter();
  private final Needle absent = new ExactNeedle(new byte[16]);

  TailFilterTest() {
    random.nextBytes(bytes);
  }

  @Test
  void isBuiltOnlyOnceScansHavePaidForIt() {
    text.grow(TAIL, TAIL);
    for (int scan = 1; scan < BuildCosts.SCANS_PER_FILTERING; scan++) {
      assertThat(rulesOut(absent)).isFalse();
    }
    assertThat(budget.peak).isZero();
    assertThat(text.blocksRead).isZero();

    assertThat(rulesOut(absent)).isTrue();
    filter.drop();
    assertThat(budget.leased).isZero();
  }

  @Test
  void withoutMemoryItRulesNothingOut() {
    text.grow(TAIL, TAIL);
    for (int scan = 0; scan < BuildCosts.SCANS_PER_FILTERING; scan++) {
      rulesOut(absent);
    }
    budget.evictAll();
    budget.cap = 0;
    for (int scan = 0; scan < 100; scan++) {
      assertThat(rulesOut(absent)).isFalse();
    }
  }

  @Test
  void anIndexUnderManyQueriesMissesNothingNearItsEnd() {
    int window = 4 << 20;
    IndexedStream index =
        new IndexedStream(SegmentPlan.of(false, window, 0), true, context, text, 0, 0);
    int sparedScans = 0;
    while (text.length < 150_000) {
      text.grow(1 + random.nextInt(600), window);
      index.advance(0, text.length);
      if (random.nextInt(40) == 0) {
        budget.evictAny(random);
      }
      for (int query = 0; query < 6; query++) {
        int to = (int) text.length - (query == 0 ? random.nextInt((int) text.length / 8 + 1) : 0);
        int start = Math.max(0, to - random.nextInt(1 << random.nextInt(17)));
        byte[] literal = Arrays.copyOfRange(bytes, start, start + 3 + random.nextInt(20));
        long blocksBefore = text.blocksRead;
        assertThat(index.find(new ExactNeedle(literal), 0, to).count())
            .isEqualTo(scan(literal, to));
        sparedScans +=
            to - segmentsOf(index).tailStart() > 5000 && text.blocksRead - blocksBefore <= 3
                ? 1
                : 0;
      }
    }
    assertThat(sparedScans).isPositive();
    index.close();
    assertThat(budget.leased).isZero();
  }

  private boolean rulesOut(Needle needle) {
    Segment tail = filter.segmentOver(text, 0, TAIL, context);
    return tail != null && tail.index().rulesOut(needle);
  }

  private long scan(byte[] literal, int to) {
    return IntStream.rangeClosed(0, to - literal.length)
        .filter(at -> bytes[at] == literal[0])
        .filter(at -> Arrays.equals(bytes, at, at + literal.length, literal, 0, literal.length))
        .count();
  }
}
