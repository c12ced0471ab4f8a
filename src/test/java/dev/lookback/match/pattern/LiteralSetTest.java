package dev.lookback.match.pattern;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Literal;
import dev.lookback.index.scan.Spellings;
import dev.lookback.match.Occurrence;
import dev.lookback.match.folding.CaseFolding;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LiteralSetTest {
  private static final List<String> ALPHABETS =
      List.of("a", "aAb", "abcdefgh xyz@`", "kK\u212AsſiİıȺⱥσΣς𐐀𐐨é");

  /** Cutting at random bytes makes text and literals that are not valid UTF-8. */
  @Test
  void scanFindsExactlyTheSpellingsThatTreesLookUp() {
    for (int seed = 0; seed < 600; seed++) {
      Random random = new Random(seed);
      int[] alphabet = ALPHABETS.get(seed % ALPHABETS.size()).codePoints().toArray();
      int[] letters = random.ints(200, 0, alphabet.length).map(i -> alphabet[i]).toArray();
      byte[] text = Literal.of(new String(letters, 0, letters.length)).bytes();
      List<Literal> literals = new ArrayList<>();
      for (int left = random.nextBoolean() ? 1 : 1 + random.nextInt(30); left > 0; left--) {
        int at = random.nextInt(text.length - 30);
        literals.add(Literal.of(Arrays.copyOfRange(text, at, at + 1 + random.nextInt(25))));
      }
      text[random.nextInt(text.length)] = (byte) random.nextInt();
      int from = random.nextInt(10);
      int to = text.length - random.nextInt(10);
      LiteralSet set = new LiteralSet(literals, random.nextInt(4) > 0);

      List<Occurrence> found = new ArrayList<>();
      set.scan(text, from, to, (index, length) -> found.add(new Occurrence(index, length)));

      assertThat(new HashSet<>(found)).as("seed " + seed).isEqualTo(spelled(set, text, from, to));
      assertThat(found).doesNotHaveDuplicates().allMatch(o -> o.length() <= set.maxLength());
    }
  }

  @Test
  void spellingsCoverEveryCodePointThatFolds() {
    IntStream.rangeClosed(0, Character.MAX_CODE_POINT)
        .filter(codePoint -> CaseFolding.fold(codePoint) != codePoint)
        .forEach(
            codePoint -> {
              Literal letter = Literal.of(Character.toString(codePoint));
              byte[] folded = CaseFolding.fold(letter.bytes());
              assertThat(CaseFolding.fold(folded)).isEqualTo(folded);
              assertThat(2 * folded.length).isLessThanOrEqualTo(3 * letter.length());
              assertThat(CaseFolding.spellings(folded).pieces().get(0).stream().map(Literal::of))
                  .contains(letter);
            });
  }

  private static Set<Occurrence> spelled(LiteralSet set, byte[] text, int from, int to) {
    Set<Occurrence> occurrences = new HashSet<>();
    for (Spellings pattern : set.spellings()) {
      for (int start = from; start < to; start++) {
        Set<Integer> ends = Set.of(start);
        for (List<byte[]> piece : pattern.pieces()) {
          Set<Integer> next = new HashSet<>();
          for (int at : ends) {
            piece.stream()
                .filter(s -> at + s.length <= to)
                .filter(s -> Arrays.equals(s, Arrays.copyOfRange(text, at, at + s.length)))
                .forEach(s -> next.add(at + s.length));
          }
          ends = next;
        }
        for (int end : ends) {
          occurrences.add(new Occurrence(start, end - start));
        }
      }
    }
    return occurrences;
  }
}
