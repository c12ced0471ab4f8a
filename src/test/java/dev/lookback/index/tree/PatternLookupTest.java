package dev.lookback.index.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.index.TextKind;
import dev.lookback.index.scan.Spellings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PatternLookupTest {
  private record Found(int tree, int position, int length) {}

  @ParameterizedTest
  @EnumSource
  void findsWhatAPlainScanFindsInEveryTree(TextKind kind) {
    Random random = new Random(kind.name().hashCode());
    byte[][] texts = new byte[70][];
    Arrays.setAll(texts, i -> kind.generate(1 + random.nextInt(2 << (i % 11)), random));
    SuffixTree[] trees =
        Arrays.stream(texts).map(text -> Trees.build(text, false, 0)).toArray(SuffixTree[]::new);
    for (int round = 0; round < 150; round++) {
      byte[] source = texts[random.nextInt(texts.length)];
      int start = random.nextInt(source.length);
      // Past the end of the source, the string goes on with zeros.
      byte[] string = Arrays.copyOfRange(source, start, start + 1 + random.nextInt(24));
      if (round % 5 == 0) {
        string[random.nextInt(string.length)]++;
      }
      Spellings pattern = round % 2 == 0 ? Spellings.exactly(string) : spellings(string);
      assertThat(find(trees, pattern)).isEqualTo(scan(texts, pattern));
    }
  }

  @Test
  void aSearchFromTheEndStopsAtEnoughTreesThatMayHoldThePattern() {
    SuffixTree with = Trees.build("needle ".repeat(50).getBytes(UTF_8), false, 0);
    SuffixTree without = Trees.build(new byte[400], false, 0);
    SuffixTree[] trees = {with, with, without, with, without, with, without};
    List<Integer> reported = new ArrayList<>();
    Spellings pattern = Spellings.exactly("needle".getBytes(UTF_8));

    int first =
        PatternLookup.findInLast(
            trees, trees.length, pattern, 2, (tree, from, to, length) -> reported.add(tree));

    assertThat(reported).containsExactly(3, 5);
    assertThat(first).isEqualTo(2);
  }

  @Test
  void aPatternOfThousandsOfPiecesNeedsNoStack() {
    Random random = new Random(5);
    byte[] mixed = new byte[6000];
    for (int i = 0; i < mixed.length; i++) {
      mixed[i] = (byte) (random.nextBoolean() ? 'a' : 'A');
    }
    Spellings pattern = spellings("a".repeat(5990).getBytes(UTF_8));
    for (byte[] text : List.of("a".repeat(6000).getBytes(UTF_8), mixed)) {
      Spellings prefix = text == mixed ? new Spellings(pattern.pieces().subList(0, 300)) : pattern;
      assertThat(find(new SuffixTree[] {Trees.build(text, false, 0)}, prefix))
          .hasSize(text.length - prefix.pieces().size() + 1);
    }
  }

  /**
   * Returns a pattern in which letters match either case, and an e also matches the two bytes of é.
   */
  private static Spellings spellings(byte[] string) {
    List<List<byte[]>> pieces = new ArrayList<>();
    for (int i = 0; i < string.length; i++) {
      byte lower = (byte) (string[i] | 0x20);
      byte upper = (byte) (string[i] & ~0x20);
      if (lower == 'e') {
        pieces.add(List.of(new byte[] {lower}, new byte[] {upper}, "é".getBytes(UTF_8)));
      } else if (lower >= 'a' && lower <= 'z') {
        pieces.add(List.of(new byte[] {lower}, new byte[] {upper}));
      } else {
        pieces.add(List.of(new byte[] {string[i]}));
      }
    }
    return new Spellings(pieces);
  }

  private static List<Found> find(SuffixTree[] trees, Spellings pattern) {
    List<Found> found = new ArrayList<>();
    PatternLookup.find(
        trees,
        trees.length,
        pattern,
        (tree, from, to, length) -> {
          assertThat(from).isLessThan(to);
          for (int leaf = from; leaf < to; leaf++) {
            found.add(new Found(tree, trees[tree].suffixAt(leaf), length));
          }
        });
    found.sort((a, b) -> a.tree() != b.tree() ? a.tree() - b.tree() : a.position() - b.position());
    return found;
  }

  private static List<Found> scan(byte[][] texts, Spellings pattern) {
    List<Found> found = new ArrayList<>();
    for (int tree = 0; tree < texts.length; tree++) {
      for (int start = 0; start < texts[tree].length; start++) {
        int end = start;
        for (int piece = 0; piece < pattern.pieces().size() && end >= 0; piece++) {
          end = endOfPiece(texts[tree], end, pattern.pieces().get(piece));
        }
        if (end >= 0) {
          found.add(new Found(tree, start, end - start));
        }
      }
    }
    return found;
  }

  private static int endOfPiece(byte[] text, int start, List<byte[]> spellings) {
    for (byte[] spelling : spellings) {
      int end = start + spelling.length;
      if (end <= text.length && Arrays.equals(text, start, end, spelling, 0, spelling.length)) {
        return end;
      }
    }
    return -1;
  }
}
