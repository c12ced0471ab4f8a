package dev.lookback.match.warning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.event.Filter;
import dev.lookback.event.Match;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import dev.lookback.match.message.MessageSize;
import dev.lookback.match.query.CommandLimits;
import dev.lookback.match.regex.RecordRegex;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WarningsTest {
  private static final CommandLimits LIMITS =
      new CommandLimits(1 << 20, 10, 1 << 20, 1 << 20, null, 10);

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          \\<fatal           ; literal characters < and >
          (a|b)\\>           ; write \\b
          \\bÜberlauf        ; ASCII word
          naïveté\\b         ; ASCII word
          \\b(?:disk|диск)   ; ASCII word
          (?:été|b)+\\b      ; ASCII word
          \\b[а-я]+          ; ASCII word
          \\b\\p{Greek}      ; ASCII word
          \\b\\Qé\\E         ; ASCII word
          port [:digit:]+    ; write [[:digit:]]
          [0-9]\\{3\\}       ; literal braces
          /denied/i          ; ignoreCase
          /denied/gi         ; ignoreCase
          lost\\|reset       ; literal bar
          [0-9]\\+ ms        ; literal plus
          in \\\\d+ ms       ; a backslash and the letter d
          ${home             ; nothing can follow
          \\b\\[WARN         ; beside a bracket
          """)
  void aHabitOfAnotherDialectIsNamedInARegexAndInAFilter(String regex, String expected) {
    assertThat(Warnings.of(Query.of(Match.regex(regex)), LIMITS))
        .singleElement()
        .asString()
        .startsWith("regex: ")
        .contains(expected);
    assertThat(Warnings.of(Rule.of(Match.filter(Filter.field("m").regex(regex))), LIMITS))
        .singleElement()
        .asString()
        .startsWith("filter: ")
        .contains(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<a>",
        "(a|b)\\|c\\|d",
        "a$|b$",
        "C:\\\\data",
        "call\\b\\(",
        "[\\<\\>]",
        "\\\\<",
        "\\Q\\<\\E",
        "\\bnaïve\\b",
        "\\b(?:a|b)\\b é",
        "[[:digit:]]",
        "id=\\{3\\}",
        "/api/"
      })
  void aRegexThatMeansWhatItSaysGetsNone(String regex) {
    assertThat(Warnings.of(Rule.of(Match.regex(regex)), LIMITS)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          a(?=b)        ; look-ahead
          (?<!no )fault ; look-behind
          (a)\\1        ; back-references
          (?P<a>.)(?P=a); back-references
          (?<a>.)\\k<a> ; back-references
          (?>a)         ; atomic
          a*+           ; possessive
          end\\Z        ; write $
          [\\p{Digit}]  ; [[:digit:]]
          [(?=](        ; missing closing
          """)
  void whatRe2LacksIsRefusedByName(String regex, String expected) {
    assertThatThrownBy(() -> RecordRegex.check(regex, false)).hasMessageContaining(expected);
  }

  @Test
  void aRuleThatCannotDoWhatItSeemsToIsPointedOut() {
    Rule plain = Rule.of("denied");
    Filter.Field status = Filter.field("status");
    Map<Rule, String> expected = new LinkedHashMap<>();
    expected.put(Rule.of("\bword"), "pattern: in \"\\bword\"");
    expected.put(Rule.of("in D:\reports"), "single quotes");
    expected.put(Rule.of(Match.pattern("a").withAll("b\u200bc")), "all: \"b\u200bc\" holds U+200B");
    expected.put(Rule.of(Match.filter(status.equalTo("a\u202fb"))), "U+202F");
    expected.put(Rule.of("“denied”"), "curly quotes");
    expected.put(Rule.of("refuse" + (char) 0x301), "an accent");
    expected.put(Rule.of("user .* denied|user.*gone"), "is a literal");
    expected.put(Rule.of("error|fatal"), "is a literal");
    for (String literal :
        List.of(
            "no space|read-only", "user=.* denied", "\\[WARN\\]", "10\\.1", "done$", "code=5\\d")) {
      expected.put(Rule.of(literal), "is a literal");
    }
    expected.put(Rule.of(Match.regex("(?P<user>.)")).withGroupBy("usr"), "group \"user\"");
    expected.put(plain.withGroupBy("$.level"), "not as a path");
    expected.put(plain.withGroupBy("tags[0]"), "not as a path");
    expected.put(Rule.of("code=5\\d\\d"), "is a literal");
    expected.put(
        Rule.of(Match.pattern("Denied").withNone("den").ignoringCase()), "nothing matches");
    expected.put(Rule.of(Match.filter(Filter.and(status.gt(5), status.lte(5)))), "both bounds");
    expected.put(
        Rule.of(Match.filter(Filter.and(status.equalTo("1"), status.equalTo("2")))), "two values");
    expected.put(plain.withGroupBy("ip,user"), "as a list");
    expected.put(plain.withDistinct("ip "), "white space");
    expected.put(Rule.of(Match.regex("(?P<ip>a)")).withGroupBy("IP"), "case counts");
    expected.put(plain.withGroupBy("ip").withDistinct("ip").withThreshold(2), "never fires");
    expected.put(
        plain.withAbsentFor(Duration.ofHours(1)).withWithin(Duration.ofHours(1)), "no effect");

    expected.forEach(
        (rule, sentence) ->
            assertThat(Warnings.of(rule, LIMITS))
                .as(sentence)
                .singleElement()
                .asString()
                .contains(sentence));
  }

  @Test
  void usualRulesGetNone() {
    Filter.Field status = Filter.field("status");
    for (Match match :
        List.of(
            Match.pattern(
                "\n",
                "\tat ",
                "a\nb",
                "C:\\data",
                "INFO | main",
                "${jndi:",
                "grüße",
                "SELECT * FROM",
                "[error]"),
            Match.pattern("ok", "fault").withNone("ok"),
            Match.filter(Filter.and(status.gte(5), status.lte(5))))) {
      assertThat(Warnings.of(Rule.of(match).withWithin(Duration.ofHours(1)), LIMITS)).isEmpty();
    }
  }

  @Test
  void aReplyHasTheReadersWarningsFirstAndOnlyAsManyAsFit() {
    Match odd =
        Match.pattern(
            IntStream.range(0, 1000)
                .mapToObj(i -> i + "\u00a0" + "\1".repeat(99))
                .toArray(String[]::new));

    List<String> warnings =
        Warnings.forReply(Query.of(odd), new Origin("", "", List.of("first")), LIMITS);

    assertThat(warnings).startsWith("first").hasSizeGreaterThan(2);
    assertThat(warnings.stream().mapToLong(MessageSize::of).sum()).isLessThanOrEqualTo(3000);
  }
}
