package dev.lookback.jobs.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.lookback.event.Command;
import dev.lookback.event.Literal;
import dev.lookback.event.Match;
import dev.lookback.event.Origin;
import dev.lookback.event.Query;
import dev.lookback.event.Rejection;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.Mangler;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.commons.io.input.InfiniteCircularInputStream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventReaderTest {
  private static final EventReader READER =
      SerializationUtils.clone(
          new EventReader(ZoneOffset.UTC, MemorySize.parse("4kb"), MemorySize.parse("2kb")));

  private static final String QUERY =
      """
      {"op":"query","key":"k","ts":5,"id":"q","pattern":["a"," b "],"all":["c"],"none":["d"],\
      "regex":"e+","ignoreCase":true,"limit":"all","since":1,"until":2,"context":3,"atEnd":true}""";
  private static final String WATCH =
      """
      {"op":"watch","key":"k","ts":5,"id":"w","pattern":"a","threshold":5,"within":"90s",\
      "cooldown":"5min","absentFor":"500ms","lookback":false,"labels":{"to":"ops"}}""";
  private static final Match MATCH =
      Match.pattern("a", " b ").withAll("c").withNone("d").withRegex("e+").ignoringCase();

  @Test
  void readsAndWritesEveryField() {
    assertThat(command(QUERY).request()).isEqualTo(new Query(MATCH, Query.ALL, 1, 2, 3, true));
    assertThat(command(WATCH).request())
        .isEqualTo(
            new Rule(
                Match.pattern("a"),
                5,
                Duration.ofSeconds(90),
                Duration.ofMinutes(5),
                Duration.ofMillis(500),
                false,
                Map.of("to", "ops")));
    for (String json :
        List.of(
            QUERY,
            WATCH,
            "{\"op\":\"unwatch\",\"key\":\"k\",\"ts\":5,\"id\":\"w\"}",
            "{\"op\":\"rules\",\"key\":\"k\",\"ts\":5,\"id\":\"w\"}")) {
      assertThat(JsonWriter.commandWithoutTimestamp(command(json)))
          .asString(UTF_8)
          .isEqualTo(json.replaceFirst("\"ts\":\\d+,", ""));
    }
  }

  @Test
  void aNumberMayStandInAString() {
    assertThat(command(WATCH.replace("\"threshold\":5", "\"threshold\":\"5\"")).request())
        .isEqualTo(command(WATCH).request());
  }

  @Test
  void aPatternOfAnyBytesSurvivesJson() {
    Query query = Query.of(Match.pattern(List.of(Literal.of(new byte[] {0, -4, 'a', -61}))));
    byte[] json = JsonWriter.commandWithoutTimestamp(Command.query("k", 0, "q", query));
    assertThat(command(new String(json, UTF_8)).withOrigin(Origin.UNKNOWN))
        .isEqualTo(Command.query("k", 7, "q", query));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"key":"42","ts":1000,"text":"x"}                              | 1000
          {"key":42,"ts":"1000","text":"x","level":{"a":[1]},"id":{}}    | 1000
          {"key":42.0,"ts":1000.0,"text":"x","op":null}                  | 1000
          {"text":"x","ts":"1970-01-01 01:00:01,000+01","key":"42"}      | 1000
          {"key":"42","text":"x","ts":null,"tag":1,"tag":2}              | 7
          """)
  void readsRecords(String json, long timestamp) {
    assertThat(read(json)).isEqualTo(new Event.OfText(TextRecord.of("42", timestamp, "x")));
  }

  @Test
  void textThatIsNotUtf8KeepsItsBytes() {
    byte[] json = "{\"key\":\"k\",\"text\":\"\374\\u00fc\\ud800\"}".getBytes(ISO_8859_1);
    byte[] text = "\374\303\274\357\277\275".getBytes(ISO_8859_1);
    assertThat(READER.read(json, 7, "", warning -> {}))
        .isEqualTo(new Event.OfText(new TextRecord<>("k", 7, text)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [1]                                                   |   | not a JSON object
          {"key":"k","text":"x"                                 | k | ends before
          {"key":"k","text":oops}                               | k | not valid JSON
          {"key":"k","text":"x"} {}                             | k | more JSON follows
          {"text":"x"}                                          |   | "key" is missing
          {"key":"","text":"x"}                                 |   | "key" is empty
          {"key":true,"text":"x"}                               |   | "key" must be
          {"key":"\\udcff","text":"x"}                          |   | "key" is not valid UTF-8
          {"key":"a","key":"b","text":"x"}                      |   | "key" is given twice
          {"op":"query","key":"k","filter":{"not":1,"not":2}}   | k | "not" is given twice
          {"key":"k"}                                           | k | needs "text"
          {"key":"k","text":5}                                  | k | "text" must be a string
          {"key":"k","text":"x","ts":"noon"}                    | k | "ts": "noon" is neither
          {"key":"k","text":"x","ts":1740821400000000000}       | k | "ts" must be in epoch milli
          {"op":"qeury","key":"k","id":"i"}                     | k | did you mean "query"
          {"op":"query","key":"k","pattern":"a"}                | k | "id" is missing
          {"op":"query","key":"k","id":"i","pattern":[]}        | k | "pattern" is an empty array
          {"op":"query","key":"k","id":"i","pattern":[1]}       | k | "pattern" must be
          {"op":"query","key":"k","id":"i","limit":1.5}         | k | "limit" must be
          {"op":"query","key":"k","id":"i","context":4294967297}| k | "context" is out of range
          {"op":"query","key":"k","id":"i","ignoreCase":"no"}   | k | "ignoreCase" must be
          {"op":"query","key":"k","id":"i","threshold":2}       | k | unknown field "threshold"
          {"op":"watch","key":"k","id":"i","treshold":2}        | k | did you mean "threshold"
          {"op":"watch","key":"k","id":"i","within":"soon"}     | k | "within" must be a duration
          {"op":"watch","key":"k","id":"i","within":"999999d"}  | k | "within" must be a duration
          {"op":"watch","key":"k","id":"i","labels":{"a":1}}    | k | "labels.a" must be a string
          {"op":"unwatch","key":"k","id":"i","pattern":"a"}     | k | unknown field "pattern"
          """)
  void rejectsByCauseAndField(String json, String key, String reason) {
    Rejection<String> rejection = rejection(read(json));
    assertThat(rejection.reason()).contains(reason);
    assertThat(rejection.key()).isEqualTo(key);
    assertThat(rejection.id()).isEqualTo(json.contains("\"id\"") ? "i" : null);
    assertThat(rejection.origin()).isEqualTo(new Origin("f:1", json));
  }

  @Test
  void limitsCountBytesAndNameThemselves() {
    String record = "{\"key\":\"k\",\"text\":\"%s\"}";
    assertThat(read(record.formatted("\\u0000".repeat(4096)))).isInstanceOf(Event.OfText.class);
    assertThat(rejection(read(record.formatted("é".repeat(2049)))).reason())
        .contains("lookback.limits.record");
    assertThat(rejection(read(WATCH.replace("ops", "x".repeat(2048)))).reason())
        .contains("lookback.limits.command");
    assertThat(rejection(read(WATCH.replace("\"k\"", '"' + "é".repeat(513) + '"'))).reason())
        .contains("\"key\" is longer");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"key":"k","text":"                  | x      | lookback.limits.record
          {"key":"k","other":[                 | 1,     | lookback.limits.record
          {"key":"k","op":"query","pattern":[  | "a",   | lookback.limits.command
          {"key":"k","text":                   | [      | nested deeper than the limit
          {"key":"k","ts":                     | 1      | limit
          """)
  void endlessInputIsRefused(String head, String repeated, String reason) throws IOException {
    InputStream endless = new InfiniteCircularInputStream(repeated.getBytes(UTF_8));
    Rejection<String> rejection =
        rejection(READER.read(head.getBytes(UTF_8), endless, 7, "f:1", warning -> {}));
    assertThat(rejection.reason()).contains(reason);
    assertThat(rejection.key()).isEqualTo("k");
  }

  @Test
  void mangledInputGivesAnEventOrAWritableRejection() throws IOException {
    Random random = new Random(4);
    List<String> good =
        List.of(QUERY, WATCH, "{\"key\":1,\"ts\":\"2025-03-01 09:30Z\",\"text\":\"é\"}");
    ObjectMapper strict = new ObjectMapper();
    int accepted = 0;
    for (int round = 0; round < 20_000; round++) {
      byte[] json = Mangler.mangle(good.get(round % 3).getBytes(UTF_8), random);
      Event event = READER.read(json, 7, "f:1", warning -> {});
      Event streamed =
          READER.read(new byte[0], new ByteArrayInputStream(json), 7, "f:1", warning -> {});
      assertThat(streamed).hasSameClassAs(event);
      if (event instanceof Event.Rejected rejected) {
        assertThat(strict.readTree(JsonWriter.result(rejected.rejection())).get("reason").asText())
            .isNotBlank()
            .doesNotContain("Feature", "REDACTED");
      } else {
        accepted++;
      }
    }
    assertThat(accepted).isBetween(200, 10_000);
  }

  private static Event read(String json) {
    return READER.read(json.getBytes(UTF_8), 7, "f:1", warning -> {});
  }

  private static Command<String> command(String json) {
    return ((Event.OfCommand) read(json)).command();
  }

  private static Rejection<String> rejection(Event event) {
    return ((Event.Rejected) event).rejection();
  }
}
