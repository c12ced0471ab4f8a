package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.lookback.event.Alert;
import dev.lookback.event.Hit;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import dev.lookback.index.IndexLayout;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Cases that search products are known to get wrong, each as a query, a rule and a look-back. */
class MatchingTest {
  private static final String MANY = "a".repeat(5000);

  static Stream<Arguments> cases() {
    return Stream.of(
        row("omega", "ω Ω \u2126", Match.pattern("Ω").ignoringCase(), "0+2", "3+2", "6+3"),
        row("bar is no backslash", "a\\b [ @", Match.pattern("a|b", "{", "`").ignoringCase()),
        row("dotted I", "İİ error", Match.pattern("ERROR").ignoringCase(), "5+5"),
        row("dotted I itself", "İx ix", Match.pattern("IX").ignoringCase(), "0+3", "4+2"),
        row("Turkish I", "TITLE title", Match.pattern("Title").ignoringCase(), "0+5", "6+5"),
        row("fold that grows", "ȺȺ x", Match.pattern("ⱥ X").ignoringCase(), "2+4"),
        row("inside another", "ushers", Match.pattern("ushers", "she", "he"), "0+6", "1+3", "2+2"),
        row("repeated literal", "ab", Match.pattern("ab", "AB", "ab").ignoringCase(), "0+2"),
        row("5,000 repeats", MANY + "a", Match.pattern(MANY), "0+5000", "1+5000"),
        row(
            "5,000 in any case",
            "A" + MANY,
            Match.pattern(MANY).ignoringCase(),
            "0+5000",
            "1+5000"),
        row("5,000 in a regex", "b" + MANY, Match.regex(MANY), "1+5000"),
        row("5,000 under a star", MANY + "c", Match.regex("(a|b)*c"), "0+5001"),
        row("stack trace", "Timeout\n\tat Db.get", Match.pattern("Timeout").withAll("Db"), "0+7"),
        row(
            "no framing in filters",
            "end",
            Match.pattern("end\n").withNone("\n").withRegex("d$"),
            "0+4"),
        row("regex offsets", "é😀 code 503", Match.regex("\\d+"), "12+3"),
        row("regex flags", "An ERROR", Match.regex("(?i)error"), "3+5"),
        row("empty regex match", "x", Match.regex("^"), "0+0"),
        arguments("stray byte", latin1("\u0080 id=7"), Match.regex("id=\\d"), List.of("2+4")),
        arguments("invalid is not U+FFFD", latin1("ÿ"), Match.regex("�"), List.of()),
        arguments("Latin-1 has no case", latin1("É é"), bytes("é").ignoringCase(), List.of("2+1")),
        row("half a character", "É é", bytes("\u0089").ignoringCase(), "1+1"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void findsExactlyTheseOccurrences(String name, byte[] text, Match match, List<String> expected)
      throws Exception {
    Locale locale = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr-TR"));
    try {
      for (IndexLayout layout : IndexLayout.values()) {
        try (Subtasks job =
            new Subtasks(Backend.HEAP, LookbackSettings.builder().indexLayout(layout))) {
          job.watch(0, "before", Rule.of(match));
          job.send(new TextRecord<>(KEY, 1, text));
          job.watch(2, "after", Rule.of(match));

          assertThat(job.takeAlerts())
              .hasSize(expected.isEmpty() ? 0 : 2)
              .allSatisfy(
                  alert -> assertThat(spans(alert.hits())).containsExactly(expected.get(0)));
          assertThat(spans(job.ask(Query.of(match)).hits())).isEqualTo(expected);
        }
      }
    } finally {
      Locale.setDefault(locale);
    }
  }

  @Test
  void excerptIsCutAroundTheHitOnCharacterBoundaries() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, LookbackSettings.builder())) {
      job.text(1, "€".repeat(1000));
      job.text(2, "😀".repeat(1000) + "needle" + "€".repeat(1000));

      Hit hit = job.ask(Query.of("needle").withContext(1)).hits().get(0);
      assertThat(hit.record()).isEqualTo("😀".repeat(127) + "needle" + "€".repeat(169));
      assertThat(hit.before()).containsExactly("€".repeat(341));
    }
  }

  @Test
  void recordLongerThanTheWindowIsEvaluatedWhole() throws Exception {
    LookbackSettings.Builder settings = LookbackSettings.builder().window(new MemorySize(10));
    try (Subtasks job = new Subtasks(Backend.ROCKSDB, settings)) {
      job.text(1, "begin");
      job.watch(2, "rule", Rule.of(Match.pattern("begin\nstart").withAll("end")));
      job.text(3, "start" + "x".repeat(5_000_000) + "end");

      assertThat(job.takeAlerts())
          .flatExtracting(Alert::hits)
          .extracting("offset")
          .containsExactly(0L);
      assertThat(job.ask(Query.of("end")).hits().get(0).record()).isEqualTo("xxxxxxend");
    }
  }

  private static Arguments row(String name, String text, Match match, String... expected) {
    return arguments(name, Literal.of(text).bytes(), match, List.of(expected));
  }

  private static byte[] latin1(String text) {
    return text.getBytes(ISO_8859_1);
  }

  private static Match bytes(String latin1) {
    return Match.pattern(List.of(Literal.of(latin1(latin1))));
  }

  private static List<String> spans(List<Hit> hits) {
    return hits.stream().map(hit -> hit.offset() + "+" + hit.length()).toList();
  }
}
