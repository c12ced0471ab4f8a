package dev.lookback.jobs.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Answer;
import dev.lookback.event.Breakdown;
import dev.lookback.event.Filter;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import dev.lookback.event.Origin;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JsonWriterTest {
  @Test
  void everyResultIsReadBack() {
    List<Hit> hits =
        List.of(
            new Hit(1L << 40, 2, -3, 4, "a\n\"😀", null, null),
            new Hit(5, 6, 7, 8, "", List.of("b", "c"), List.of()));
    Rule rule = Rule.of(Match.regex("a+")).withWithin(Duration.ofHours(1)).withoutLookback();
    List<Result<String>> results =
        List.of(
            new Answer<>("k", "q", 1, 2, 3L, 4, true, false, hits),
            new Answer<>("k", "q", 0, 0, null, 0, false, true, List.of()),
            new Alert<>("k", "r", "id", 1, 2, true, 3L, Map.of("a", "b"), hits),
            new Ack<>("k", "r"),
            new RuleList<>("k", "l", true, List.of(new RuleList.Entry("r", rule, true))),
            new Rejection<>(null, null, "why", new Origin("f:1", "{")));
    for (Result<String> result : results) {
      assertThat(ResultReader.read(JsonWriter.result(result))).isEqualTo(result);
    }
  }

  @Test
  void groupsFiltersAndRepliesForAllKeysAreReadBack() {
    Map<String, String> group = new LinkedHashMap<>();
    group.put("ip", "a\n😀");
    group.put("user", null);
    Filter filter =
        Filter.or(
            Filter.not(Filter.field("a").equalTo("x", "1")),
            Filter.and(
                Filter.field("b.c").gte(new BigDecimal("1.50")), Filter.field("d").exists(false)),
            Filter.field("e").cidr("10.0.0.0/8"));
    List<RuleList.Entry> rules =
        List.of(
            new RuleList.Entry(
                "r",
                Rule.of(Match.filter(filter)).withGroupBy("ip", "user").withDistinct("d"),
                true));
    Breakdown breakdown =
        new Breakdown(
            7L,
            List.of(new Breakdown.GroupCount(group, 2)),
            List.of(new Breakdown.Bucket(-60, 3)),
            1L,
            List.of(new Breakdown.PreviewedAlert(4, 5, group)));
    for (Result<String> result :
        List.<Result<String>>of(
            new Answer<>("k", "q", 1, 2, 3L, 4, true, false, List.of(), 5L, null, breakdown),
            new Alert<>("k", "r", "id", 1, 2, false, null, Map.of(), List.of(), group),
            new RuleList<>("k", "l", false, rules))) {
      assertThat(ResultReader.read(JsonWriter.result(result))).isEqualTo(result);
    }
    for (AllKeysReply<String> reply :
        List.<AllKeysReply<String>>of(
            new AllKeysReply.Summary<>("q", 1, 2, 3, 4, 5L),
            new AllKeysReply.Confirmed<>("r", 1, 2, List.of("slow")),
            new AllKeysReply.Rules<>("l", true, rules),
            new AllKeysReply.Keys<>(
                "l", true, List.of(new AllKeysReply.KeyWindow<>("k", 1, 2, 3, 4))))) {
      assertThat(ReplyJson.read(ReplyJson.write(reply, true))).isEqualTo(reply);
    }
  }

  @Test
  void noControlCharacterIsWrittenAsItIs() {
    assertThat(JsonWriter.result(new Ack<>("\033\177\u009b é😀", "r")))
        .asString(UTF_8)
        .isEqualTo("{\"type\":\"ack\",\"key\":\"\\u001B\\u007f\\u009b é😀\",\"id\":\"r\"}");
  }

  @Test
  void aRuleTooLargeForAMessageIsAbridged() {
    Rule rule = Rule.of(Match.pattern("x".repeat(600_000), "y"));
    byte[] json =
        JsonWriter.result(
            new RuleList<>("k", "l", false, List.of(new RuleList.Entry("r", rule, false))));
    assertThat(json).asString(UTF_8).hasSizeLessThan(400).contains("x\",\"y\"],\"abridged\":true");
  }
}
