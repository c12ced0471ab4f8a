package dev.lookback.match.regex;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.match.RejectedException;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The DFA must agree with RE2/J, whose compiled program it reads. */
class LazyDfaTest {
  private static final List<String> TOKENS =
      List.of(
          ("a a b k K s é É σ \\x{10400} ( ( ) ) (?: (?i) (?s) (?m) (?U) (?i: | | * + ? *? {2} {0,2} [ab] [^a] [^\\n] [é-σ]"
                  + " [[:alpha:]] . . ^ $ \\A \\z \\b \\B \\d \\w \\W \\s \\S \\pL \\PL \\p{Greek} \\n \\x{FFFD} 1 _")
              .split(" "));

  /** Characters in hex, with stray and cut sequences among them. */
  private static final List<byte[]> PIECES =
      Stream.of(
              "61 61 62 41 6b 4b 73 31 5f 20 0a 0d 00 c3a9 c389 cf83 cf82 e284aa c5bf f0909080 f09090a8 efbfbd 80 c3 e284 ff eda080"
                  .split(" "))
          .map(HexFormat.of()::parseHex)
          .toList();

  /** With less memory the DFA forgets its states, and with none it leaves the text to RE2/J. */
  @ParameterizedTest
  @ValueSource(longs = {0, 900, 1 << 20})
  void agreesWithRe2OnRandomRegexesAndBytes(long bytes) {
    Random random = new Random(bytes);
    int[] verdicts = new int[2];
    for (int round = 0; round < 8000; round++) {
      String regex =
          random
              .ints(1 + random.nextInt(8), 0, TOKENS.size())
              .mapToObj(TOKENS::get)
              .collect(Collectors.joining());
      DfaMemory memory = new DfaMemory(bytes, bytes);
      RecordRegex compiled;
      try {
        compiled = new RecordRegex(regex, round % 4 == 0, memory);
      } catch (RejectedException e) {
        continue;
      }
      for (int i = 0; i < 20; i++) {
        ByteArrayOutputStream drawn = new ByteArrayOutputStream();
        random
            .ints(2 + random.nextInt(8), 0, PIECES.size())
            .forEach(piece -> drawn.writeBytes(PIECES.get(piece)));
        byte[] text = drawn.toByteArray();
        int from = i % 2;
        int to = text.length - i / 2 % 2;
        boolean matches = compiled.matches(text, from, to);
        assertThat(matches)
            .as(() -> regex + " in " + HexFormat.of().formatHex(text, from, to))
            .isEqualTo(compiled.find(LosslessUtf8.decode(text, from, to)) != null);
        verdicts[matches ? 1 : 0]++;
      }
      assertThat(memory.usedBytes()).isLessThanOrEqualTo(bytes);
      compiled.release();
      assertThat(memory.usedBytes()).isZero();
    }
    assertThat(Math.min(verdicts[0], verdicts[1])).isGreaterThan(10_000);
  }

  @Test
  void dfaWithMillionsOfStatesGivesUp() {
    DfaMemory memory = DfaMemory.forRules(Long.MAX_VALUE);
    RecordRegex regex = new RecordRegex("a[ab]{30}c", false, memory);
    Random random = new Random(1);
    byte[] text = new byte[100_000];
    for (int i = 0; i < text.length; i++) {
      text[i] = (byte) ('a' + random.nextInt(2));
    }

    assertThat(regex.hasSmallDfa()).isFalse();
    assertThat(regex.matches(text, 0, text.length)).isFalse();
    text[text.length - 32] = 'a';
    text[text.length - 1] = 'c';
    assertThat(regex.matches(text, 0, text.length)).isTrue();
    assertThat(memory.usedBytes()).isZero();
    assertThat(regex.unitsSpent()).isLessThan(4 * regex.workPerByteWithoutDfa() * text.length);
  }
}
