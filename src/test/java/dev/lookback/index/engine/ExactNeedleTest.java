package dev.lookback.index.engine;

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

class ExactNeedleTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 20, 256})
  void findsWhatAComparisonAtEveryPositionFinds(int alphabet) {
    Random random = new Random(alphabet);
    for (int round = 0; round < 1500; round++) {
      byte[] text = new byte[1 + random.nextInt(2500)];
      int period = 1 + random.nextInt(1 << random.nextInt(10));
      for (int i = 0; i < text.length; i++) {
        boolean repeats = i >= period && random.nextInt(300) > 0;
        text[i] = repeats ? text[i - period] : (byte) -random.nextInt(alphabet);
      }
      int length = 1 + random.nextInt(Math.min(text.length, round % 3 == 0 ? 300 : 24));
      int source = round % 4 == 0 ? text.length - length : random.nextInt(text.length - length + 1);
      byte[] literal = Arrays.copyOfRange(text, source, source + length);
      int from = Math.min(text.length, random.nextInt(20));
      int to = round % 2 == 0 ? text.length : Math.max(from, text.length - random.nextInt(20));

      List<Integer> found = new ArrayList<>();
      new ExactNeedle(literal).scan(text, from, to, (index, foundLength) -> found.add(index));

      assertThat(found)
          .isEqualTo(
              IntStream.rangeClosed(from, to - length)
                  .filter(at -> Arrays.equals(text, at, at + length, literal, 0, length))
                  .boxed()
                  .toList());
    }
  }

  /** Comparing at every candidate would read 4 TB here, and the test would never end. */
  @Test
  void aLongPeriodicLiteralTakesLinearTime() {
    byte[] text = new byte[4 << 20];
    byte[] literal = new byte[2 << 20];
    long[] count = {0};
    new ExactNeedle(literal).scan(text, 0, text.length, (index, length) -> count[0]++);
    assertThat(count[0]).isEqualTo(text.length - literal.length + 1);

    literal[literal.length / 2] = 1;
    new ExactNeedle(literal).scan(text, 0, text.length, (index, length) -> count[0] = -1);
    assertThat(count[0]).isPositive();
  }

  @Test
  void refusesAnEmptyLiteral() {
    assertThatIllegalArgumentException().isThrownBy(() -> new ExactNeedle(new byte[0]));
  }
}
