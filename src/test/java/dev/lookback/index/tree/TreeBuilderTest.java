package dev.lookback.index.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.index.HeapWalk;
import dev.lookback.index.TextKind;
import dev.lookback.index.sort.PaddedText;
import dev.lookback.index.sort.ResumableLoops;
import dev.lookback.index.sort.ScratchArrays;
import dev.lookback.index.sort.SymbolRanker;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TreeBuilderTest {
  private static final int CAPACITY = 1 << 15;

  @ParameterizedTest
  @EnumSource
  void buildsInAnyInstalmentsWithinTheStatedBounds(TextKind kind) {
    Random random = new Random(kind.name().hashCode());
    for (boolean longs : new boolean[] {false, true}) {
      TreeBuilder builder = new TreeBuilder(CAPACITY, random.nextLong());
      int longest = 0;
      for (int round = 0; round < 330; round++) {
        int length = round < 300 ? round + 1 : 1 + random.nextInt(CAPACITY >> random.nextInt(6));
        longest = Math.max(longest, length);
        Trees.start(builder, kind.generate(length, random), longs, random.nextInt(length));
        long spent = 0;
        int instalment = 1 << random.nextInt(12);
        while (!builder.isDone()) {
          long units = 1 + random.nextInt(instalment);
          long used = builder.work(units);
          if (used != units) {
            assertThat(used).isLessThan(units);
            assertThat(builder.isDone()).isTrue();
          }
          spent += used;
        }
        assertThat(spent).isBetween((long) length, TreeBuilder.maxUnits(length, longs));
        TreeValidator.validate(builder.take());
        assertThat(HeapWalk.bytes(builder))
            .isLessThanOrEqualTo(TreeBuilder.scratchBytes(longest, longs));
      }
    }
  }

  /**
   * The text is long enough for the sort to prefetch it, and has so many distinct LMS substrings
   * that their names take three bytes.
   */
  @Test
  void buildsALongTextOfManyDistinctSubstrings() {
    byte[] text = TextKind.ALL_BYTES.generate(2_200_000, new Random(6));
    System.arraycopy(text, 0, text, 2_000_000, 200_000);
    TreeValidator.validate(Trees.build(text, false, 0));
  }

  @Test
  void copiesTheTextFirstAtOneUnitASymbol() {
    TreeBuilder builder = new TreeBuilder(1000, 0);
    long[] readUpTo = {1L << 40};
    builder.startBytes(
        (offset, into, at, length) -> {
          assertThat(offset).isEqualTo(readUpTo[0]);
          readUpTo[0] += length;
        },
        readUpTo[0],
        1000,
        0);
    builder.work(999);
    assertThat(readUpTo[0]).isEqualTo((1L << 40) + 999);
    assertThat(builder.needsSource()).isTrue();
    builder.work(1);
    assertThat(builder.needsSource()).isFalse();
  }

  @Test
  void anAbandonedBuildLeavesNoTraceInTheNext() {
    Random random = new Random(3);
    TreeBuilder builder = new TreeBuilder(2000, 0);
    for (int round = 0; round < 100; round++) {
      Trees.start(builder, TextKind.WORDS.generate(2000, random), random.nextBoolean(), 0);
      builder.work(random.nextInt(30_000));
      Trees.start(builder, TextKind.RUNS.generate(1500, random), random.nextBoolean(), 0);
      builder.work(Long.MAX_VALUE);
      TreeValidator.validate(builder.take());
    }
  }

  @Test
  void refusesMisuseByName() {
    TreeBuilder builder = new TreeBuilder(100, 0);
    assertThatThrownBy(() -> Trees.start(builder, new byte[101], false, 0))
        .hasMessage("a tree takes 1 to 100 symbols, not 101");
    Trees.start(builder, new byte[100], false, 0);
    builder.work(150);
    assertThatThrownBy(builder::take).hasMessage("no finished tree");
  }

  /** With the multiplier 1, all small symbols fall into one chain. */
  @ParameterizedTest
  @ValueSource(ints = {17, 100, 20_000})
  void ranksInLinearTimeWhenAllSymbolsCollide(int length) {
    PaddedText text = PaddedText.ofLongs(length);
    for (int i = 0; i < length; i++) {
      text.longs()[i] = (i % Math.max(17, length / 2)) * 0x1_0000_0001L;
    }
    ResumableLoops loops = new ResumableLoops();
    SymbolRanker ranker = new SymbolRanker(loops, new ScratchArrays(), text);
    ranker.planLongs(1);

    assertThat(loops.run(Long.MAX_VALUE))
        .as("the radix sort ran, within the bound")
        .isBetween(32L * length, (long) SymbolRanker.MAX_UNITS_PER_LONG * length);
    Map<Integer, Long> symbolOfRank = new HashMap<>();
    for (int i = 0; i < length; i++) {
      symbolOfRank.putIfAbsent(ranker.ranks().get(i), text.longs()[i]);
      assertThat(symbolOfRank.get(ranker.ranks().get(i))).isEqualTo(text.longs()[i]);
      assertThat(ranker.ranks().get(i)).isBetween(0, ranker.alphabet() - 1);
    }
    assertThat(ranker.alphabet()).isEqualTo(Math.max(17, length / 2));
  }

  @Test
  void theValidatorNoticesSwappedLeaves() {
    SuffixTree tree = Trees.build(TextKind.WORDS.generate(500, new Random(4)), false, 0);
    int kept = tree.suffixes[200];
    tree.suffixes[200] = tree.suffixes[201];
    tree.suffixes[201] = kept;
    assertThatThrownBy(() -> TreeValidator.validate(tree)).hasMessageContaining("broken invariant");
  }
}
