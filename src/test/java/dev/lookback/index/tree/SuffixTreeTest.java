package dev.lookback.index.tree;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.index.TextKind;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SuffixTreeTest {
  @ParameterizedTest
  @EnumSource
  void everyStepKeepsTheOccurrencesOfAPlainScan(TextKind kind) {
    Random random = new Random(kind.name().hashCode());
    for (int round = 0; round < 60; round++) {
      byte[] text = kind.generate(1 + random.nextInt(2 << (round % 12)), random);
      for (boolean longs : new boolean[] {false, true}) {
        SuffixTree tree = Trees.build(text, longs, 0);
        for (int walk = 0; walk < 6; walk++) {
          walkAndCompare(tree, text, longs, random);
        }
      }
    }
  }

  private static void walkAndCompare(SuffixTree tree, byte[] text, boolean longs, Random random) {
    Locus locus = tree.root();
    int[] starts = IntStream.range(0, text.length).toArray();
    int origin = random.nextInt(text.length);
    for (int depth = 0; depth < 24; depth++) {
      int at = depth;
      byte next =
          origin + depth < text.length && random.nextInt(16) > 0
              ? text[origin + depth]
              : (byte) (text[random.nextInt(text.length)] + random.nextInt(3) - 1);
      starts =
          Arrays.stream(starts).filter(p -> p + at < text.length && text[p + at] == next).toArray();
      assertThat(locus.step(Trees.symbol(next, longs))).isEqualTo(starts.length > 0);
      assertThat(IntStream.range(locus.from(), locus.to()).map(tree::suffixAt).sorted().toArray())
          .isEqualTo(starts);
    }
  }

  @Test
  void rangeQueriesAgreeWithAScanOfTheLeaves() {
    Random random = new Random(1);
    for (int length : new int[] {1, 5, 63, 64, 65, 1023, 1024, 3000, 40_000}) {
      int boundary = random.nextInt(length + 1);
      SuffixTree tree = Trees.build(TextKind.RUNS.generate(length, random), false, boundary);
      for (int query = 0; query < 400; query++) {
        int from = random.nextInt(length);
        int to = from + 1 + random.nextInt(Math.min(length - from, 1 << random.nextInt(17)));
        int[] positions = Arrays.copyOfRange(tree.suffixes, from, to);
        assertThat(tree.suffixAt(tree.maxLeaf(from, to)))
            .isEqualTo(Arrays.stream(positions).max().orElseThrow());
        assertThat(tree.suffixAt(tree.minLeaf(from, to)))
            .isEqualTo(Arrays.stream(positions).min().orElseThrow());
        int left = tree.maxLeafLeftOfBoundary(from, to);
        assertThat(left < 0 ? -1 : tree.suffixAt(left))
            .isEqualTo(Arrays.stream(positions).filter(p -> p < boundary).max().orElse(-1));
        int low = random.nextInt(length + 2) - 1;
        int high = query % 10 == 0 ? Integer.MAX_VALUE : random.nextInt(length + 2) - 1;
        assertThat((long) tree.count(from, to, low, high))
            .isEqualTo(Arrays.stream(positions).filter(p -> p >= low && p < high).count());
      }
    }
  }

  @Test
  void aNodeAsWideAsTheTextHasShortChains() {
    long[] text = IntStream.range(0, 50_000).mapToLong(i -> (long) i << 40).toArray();
    TreeBuilder builder = new TreeBuilder(text.length, 7);
    builder.startLongs(
        (offset, into, at, length) -> System.arraycopy(text, (int) offset, into, at, length),
        0,
        text.length,
        0);
    builder.work(Long.MAX_VALUE);
    SuffixTree tree = builder.take();
    TreeValidator.validate(tree);

    EdgeTable table = tree.nodes.edgesBySymbol();
    long probes = 0;
    for (long symbol : text) {
      int edge = table.first(tree.nodes.root(), symbol);
      for (; edge != EdgeTable.END; edge = table.next(edge)) {
        probes++;
      }
    }
    assertThat(probes).isBetween((long) text.length, 4L * text.length);
  }

  @Test
  void aTreeOverBytesTakesAboutSixBytesASymbol() {
    byte[] text = TextKind.WORDS.generate(1 << 18, new Random(2));
    assertThat(Trees.build(text, false, 0).ramBytesUsed() / (double) text.length).isLessThan(6.1);
  }
}
