package dev.lookback.index.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiteralScanTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 20, 256})
  void findsWhatAComparisonAtEveryPositionFinds(int alphabet) {
    Random random = new Random(alphabet);
    for (int round = 0; round < 1500; round++) {
      byte[] text = new byte[1 + random.nextInt(2500)];
      int period = 1 + random.nextInt(1 << random.nextInt(10));
      for (int i = 0; i < text.length; i++) {
        boolean repeats = i >= period && random.nextInt(300) > 0;
        text[i] = repeats ? text[i - period] : (byte) ('a' - random.nextInt(alphabet));
      }
      int length = 1 + random.nextInt(Math.min(text.length, round % 3 == 0 ? 300 : 24));
      int source = round % 4 == 0 ? text.length - length : random.nextInt(text.length - length + 1);
      boolean ignoreCase = random.nextBoolean();
      byte[] folded = ignoreCase ? mixCaseAndFold(text, random) : text;
      byte[] literal = Arrays.copyOfRange(folded, source, source + length);
      int from = Math.min(text.length, random.nextInt(20));
      int to = round % 2 == 0 ? text.length : Math.max(from, text.length - random.nextInt(20));

      List<Integer> found = new ArrayList<>();
      new LiteralScan(literal, ignoreCase)
          .scan(text, from, to, (index, foundLength) -> found.add(index));

      assertThat(found)
          .isEqualTo(
              IntStream.rangeClosed(from, to - length)
                  .filter(at -> Arrays.equals(folded, at, at + length, literal, 0, length))
                  .boxed()
                  .toList());
    }
  }

  /** Flips the case bit of many letters and of a few other bytes, and returns the text folded. */
  private static byte[] mixCaseAndFold(byte[] text, Random random) {
    byte[] folded = new byte[text.length];
    for (int i = 0; i < text.length; i++) {
      boolean isLetter = (text[i] | 0x20) >= 'a' && (text[i] | 0x20) <= 'z';
      text[i] ^= (byte) (random.nextInt(isLetter ? 2 : 100) == 0 ? 0x20 : 0);
      folded[i] = (byte) (isLetter ? text[i] | 0x20 : text[i]);
    }
    return folded;
  }

  /** Comparing at every candidate would read 4 TB here, and the test would never end. */
  @Test
  void aLongPeriodicLiteralTakesLinearTime() {
    byte[] text = new byte[4 << 20];
    byte[] literal = new byte[2 << 20];
    long[] count = {0};
    new LiteralScan(literal, false).scan(text, 0, text.length, (index, length) -> count[0]++);
    assertThat(count[0]).isEqualTo(text.length - literal.length + 1);

    literal[literal.length / 2] = 1;
    new LiteralScan(literal, false).scan(text, 0, text.length, (index, length) -> count[0] = -1);
    assertThat(count[0]).isPositive();
  }

  @Test
  void refusesAnEmptyLiteral() {
    assertThatIllegalArgumentException().isThrownBy(() -> new LiteralScan(new byte[0], false));
  }
}
