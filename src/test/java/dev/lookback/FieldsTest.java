package dev.lookback;

import static dev.lookback.event.Filter.field;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Breakdown;
import dev.lookback.event.Command;
import dev.lookback.event.Filter;
import dev.lookback.event.Framing;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Request;
import dev.lookback.event.Rule;
import dev.lookback.index.IndexPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Filters, groups in answers, histograms and previews. */
class FieldsTest {
  private final LookbackSettings.Builder settings =
      LookbackSettings.builder().indexChunk(new MemorySize(256));

  /** Each character of each value is written as it is, or as any of its escapes. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noEscapeHidesMatchFromQueriesLookBacksOrArrivingRecords(boolean ignoreCase)
      throws Exception {
    Random random = new Random(1);
    List<String> values =
        List.of(
            "kiosk",
            "KIOS\u212a",
            "a/b<c",
            "zoë😀",
            "ZOË😀",
            "tab\there",
            "say \"hi\"",
            "C:\\new",
            "10.1.2.3");
    List<String> written = new ArrayList<>();
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.indexPolicy(IndexPolicy.ADAPTIVE))) {
      for (int i = 0; i < 600; i++) {
        if (i == 300) {
          for (String value : values) {
            job.watch(i, value, Rule.of(equalTo(value, ignoreCase)));
          }
        }
        written.add(values.get(random.nextInt(values.size())));
        job.text(
            i, "{\"" + spell("user", random) + "\":\"" + spell(written.get(i), random) + "\"}");
        job.text(i, "padding ".repeat(80));
      }
      List<Alert<String>> alerts = job.takeAlerts();
      for (String value : values) {
        long expected =
            written.stream()
                .filter(each -> ignoreCase ? each.equalsIgnoreCase(value) : each.equals(value))
                .count();
        assertThat(job.ask(Query.of(equalTo(value, ignoreCase))).count())
            .as(value)
            .isEqualTo(expected);
        assertThat(
                alerts.stream()
                    .filter(alert -> alert.id().equals(value))
                    .mapToLong(Alert::firings)
                    .sum())
            .as(value)
            .isEqualTo(expected);
      }
      assertThat(job.ask(Query.of(Match.filter(field("user").exists(true)))).count())
          .isEqualTo(600);
      assertThat(job.ask(Query.of(Match.filter(field("user").cidr("10.1.0.0/16")))).count())
          .isEqualTo(Collections.frequency(written, "10.1.2.3"));
    }
  }

  @Test
  void filterWithLiteralSkipsTheTextThatLacksIt() throws Exception {
    try (Subtasks job =
        new Subtasks(Backend.HEAP, LookbackSettings.builder().indexPolicy(IndexPolicy.ADAPTIVE))) {
      for (int i = 0; i < 40_000; i++) {
        job.text(
            i,
            "{\"msg\":\"said \\\"hello\\\" to \\u003cb\\u003e\",\"user\":\""
                + (i == 777 ? "mallory" : "ada")
                + "\"}");
      }
      assertThat(job.ask(Query.of(equalTo("mallory", false))).hits())
          .extracting(Hit::recordNumber, Hit::length)
          .containsExactly(tuple(778L, 0));
      assertThat(job.metric("bytesSkipped")).isGreaterThan(job.metric("bytesScanned") * 9 / 10);
    }
  }

  @Test
  void rulesThatShareTheirPatternAreToldApartByTheirFilters() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings)) {
      for (String user : List.of("ada", "bob", "eve")) {
        job.watch(
            0, user, Rule.of(Match.pattern("denied").withFilter(field("user").equalTo(user))));
      }
      job.text(1, "allowed user=bob");
      job.text(2, "denied user=eve for=bob");
      assertThat(job.takeAlerts())
          .extracting(Alert::id, alert -> alert.hits().get(0).offset())
          .containsExactly(tuple("eve", 17L));
    }
  }

  @ParameterizedTest
  @CsvSource({"LINES, 4", "RAW, 1"})
  void regexIsTriedOnceMoreWithoutTheRecordsOwnLineEnding(Framing framing, long count)
      throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, settings.framing(framing))) {
      Match match = Match.regex("(?<word>\\w+) done$");
      job.watch(0, "rule", Rule.of(match).withGroupBy("word"));
      for (String ending : List.of("", "\n", "\r\n", "\r", "\n\n")) {
        job.text(1, "all done" + ending);
      }
      assertThat(job.takeAlerts()).hasSize((int) count);
      assertThat(job.ask(Query.of(match).withGroupBy("word")).breakdown().groups())
          .containsExactly(new Breakdown.GroupCount(Map.of("word", "all"), count));
    }
  }

  @Test
  void longValuesAreCutToFitAndStillToldApart() throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, LookbackSettings.builder())) {
      for (int i = 0; i < 9_999; i++) {
        job.text(1_700_000_000_000L + i, i < 150 ? "v=" + "\1".repeat(1100) + i : "v");
      }
      job.query(
          0,
          "q",
          Query.preview(Rule.of("v").withGroupBy("v")).withHistogram(ofMillis(1)).withLimit(3000));
      List<Answer<?>> parts = job.take().stream().<Answer<?>>map(Answer.class::cast).toList();
      Breakdown first = parts.get(0).breakdown();
      assertThat(first.groupCount()).isEqualTo(151);
      assertThat(first.groups())
          .hasSize(100)
          .first()
          .isEqualTo(new Breakdown.GroupCount(Collections.singletonMap("v", null), 9_849));
      assertThat(first.groups().get(1).group().get("v")).hasSizeBetween(1, 512);
      assertThat(first.histogram()).hasSize(9_999);
      assertThat(first.alertCount()).isEqualTo(9_999);
      assertThat(parts.subList(1, parts.size()))
          .isNotEmpty()
          .allMatch(part -> part.breakdown().equals(first.withoutLists()));
      assertThat(parts.stream().mapToInt(part -> part.hits().size()).sum()).isEqualTo(3000);
    }
  }

  static Stream<Arguments> refused() {
    Filter deep =
        Stream.iterate(field("a").exists(true), Filter::not).skip(40).findFirst().orElseThrow();
    return Stream.of(
        Arguments.of(Query.of("v").withGroupBy("v"), "lookback.limits.groups"),
        Arguments.of(Query.preview(Rule.of("v").withGroupBy("v")), "lookback.limits.groups"),
        Arguments.of(Query.of("v").withHistogram(ofMillis(1)), "histogram: more than 10000"),
        Arguments.of(Query.of("v").withHistogram(Duration.ZERO), "histogram: must be"),
        Arguments.of(Query.of("v").withGroupBy(""), "groupBy"),
        Arguments.of(Rule.of("v").withDistinct(""), "distinct"),
        Arguments.of(Query.preview(Rule.of("v").withAbsentFor(ofMillis(1))), "absentFor"),
        Arguments.of(Rule.of(Match.filter(field("a").cidr("example.org"))), "needs a network"),
        Arguments.of(Rule.of(Match.filter(field("a").gt(Double.NaN))), "needs a number"),
        Arguments.of(Rule.of(Match.filter(field("a").regex("("))), "filter: \"regex\""),
        Arguments.of(Rule.of(Match.filter(field("a").equalTo())), "needs a value"),
        Arguments.of(Rule.of(Match.filter(Filter.or())), "must not be empty"),
        Arguments.of(Query.of(Match.filter(deep)), "nested deeper"));
  }

  @ParameterizedTest
  @MethodSource("refused")
  void badCommandIsRejectedByName(Request request, String reason) throws Exception {
    try (Subtasks job = new Subtasks(Backend.HEAP, LookbackSettings.builder().maxGroups(50))) {
      for (int i = 0; i <= (reason.contains("10000") ? 10_000 : 50); i++) {
        job.text(i, "v=" + i);
      }
      job.send(new Command<>(Subtasks.KEY, 0, "id", request, Origin.UNKNOWN));
      assertThat(job.take())
          .singleElement()
          .matches(
              result ->
                  result instanceof Rejection<?> rejection && rejection.reason().contains(reason),
              reason);
    }
  }

  private static Match equalTo(String value, boolean ignoreCase) {
    Match match = Match.filter(field("user").equalTo(value));
    return ignoreCase ? match.ignoringCase() : match;
  }

  private static String spell(String value, Random random) {
    StringBuilder json = new StringBuilder();
    value
        .codePoints()
        .forEach(
            c -> {
              if (random.nextInt(6) == 0) {
                String form = random.nextBoolean() ? "\\u%04x" : "\\u%04X";
                Character.toString(c).chars().forEach(half -> json.append(form.formatted(half)));
              } else if (c == '\t') {
                json.append("\\t");
              } else {
                json.append(c == '"' || c == '\\' || (c == '/' && random.nextBoolean()) ? "\\" : "")
                    .appendCodePoint(c);
              }
            });
    return json.toString();
  }

  @Test
  void filterOfAnyDepthTravelsAndIsRejected() throws Exception {
    Filter test = field("a").exists(true);
    Filter deep =
        Stream.iterate(test, rest -> Filter.or(rest, test)).skip(100_000).findFirst().orElseThrow();
    TypeSerializer<Command<String>> serializer =
        LookbackTypes.commands(Types.STRING).createSerializer(new SerializerConfigImpl());
    DataOutputSerializer bytes = new DataOutputSerializer(256);
    serializer.serialize(Command.query(Subtasks.KEY, 0, "id", Query.of(Match.filter(deep))), bytes);
    try (Subtasks job = new Subtasks(Backend.HEAP, LookbackSettings.builder())) {
      job.send(serializer.deserialize(new DataInputDeserializer(bytes.getCopyOfBuffer())));
      assertThat(job.take()).singleElement().asString().contains("nested deeper");
    }
  }
}
