package dev.lookback.match.regex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.event.Literal;
import dev.lookback.match.Occurrence;
import dev.lookback.match.RejectedException;
import dev.lookback.match.folding.CaseFolding;
import dev.lookback.match.pattern.LiteralSet;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordRegexTest {
  private static final List<String> TOKENS =
      List.of(
          ("a a a b b B é ( ( ) ) (?: (?i) (?i: (?P<n> | * + ? {2} {0} {0,2} {1,} {,2} {02} { } [ ] ]"
                  + " [^ - [:alpha:] . ^ $ \\b \\d \\pL \\p{Greek} \\x61 \\x{62} \\141 \\. \\] \\Q \\E"
                  + " \\n 1 ,")
              .split(" "));

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "status=5\\d\\d; [status=5]",
        "^\\d+ (ERROR|FATAL) ; [ERROR, FATAL]",
        "colou?r; [colo]",
        "(?:time)+out; [time]",
        "\\Qa.b\\E\\x21; [a.b!]",
        "x|y*; []",
        "[abc]+\\pL; []"
      })
  void isNarrowedByTheLiteralsThatItRequires(String regex, String literals) {
    assertThat(new RecordRegex(regex, false, DfaMemory.forSearch()).requiredLiterals())
        .hasToString(literals);
  }

  @Test
  void everyMatchOfRandomRegexHoldsRequiredLiteral() {
    Random random = new Random(1);
    int narrowedMatches = 0;
    for (int round = 0; round < 40_000; round++) {
      String regex = draw(random, TOKENS, 1 + random.nextInt(7));
      RecordRegex compiled;
      try {
        compiled = new RecordRegex(regex, false, DfaMemory.forSearch());
      } catch (RejectedException e) {
        assertThat(e.getMessage()).startsWith("regex: ");
        continue;
      }
      LiteralSet required = new LiteralSet(compiled.requiredLiterals(), compiled.ignoresCase());
      for (int i = 0; i < 20 && required.size() > 0; i++) {
        byte[] text =
            draw(random, List.of("a a b b A B é É 1 ] { } , . -".split(" ")), 6).getBytes(UTF_8);
        if (compiled.find(LosslessUtf8.decode(text)) != null) {
          boolean[] held = {false};
          required.scan(text, 0, text.length, (index, length) -> held[0] = true);
          assertThat(held[0]).as("%s in %s", regex, Literal.of(text)).isTrue();
          narrowedMatches++;
        }
      }
    }
    assertThat(narrowedMatches).isGreaterThan(10_000);
  }

  /**
   * If RE2/J equated two letters that {@link CaseFolding} does not, the index would miss records
   * that the regex matches. The timeout catches a letter on which RE2/J's compiler loops forever.
   */
  @Test
  @Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void re2FoldsNoTwoLettersThatWeKeepApart() {
    int[] cased =
        IntStream.range(0, 0x20000)
            .filter(c -> Character.toLowerCase(c) != c || Character.toUpperCase(c) != c || c == 'ß')
            .toArray();
    String all = new String(cased, 0, cased.length);
    for (int letter : cased) {
      if (letter < 0x1C80 || letter > 0x1C88) {
        Matcher equal = Pattern.compile("(?i)" + Character.toString(letter)).matcher(all);
        while (equal.find()) {
          assertThat(CaseFolding.fold(equal.group().codePointAt(0)))
              .isEqualTo(CaseFolding.fold(letter));
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"(?:(?:a?){620}){2}b", "(a?){800}b", "(?:\\b{1000}){2}b|b", ".{0,1000}.{0,1000}b"})
  void largestRegexesDoNotOverflowTheStack(String regex) {
    assertThat(new RecordRegex(regex, false, DfaMemory.forSearch()).find("b").occurrence())
        .isEqualTo(new Occurrence(0, 1));
  }

  private static String draw(Random random, List<String> pieces, int count) {
    StringBuilder drawn = new StringBuilder();
    random.ints(count, 0, pieces.size()).forEach(i -> drawn.append(pieces.get(i)));
    return drawn.toString();
  }
}
