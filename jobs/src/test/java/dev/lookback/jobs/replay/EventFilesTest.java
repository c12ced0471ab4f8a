package dev.lookback.jobs.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lookback.event.Answer;
import dev.lookback.jobs.CliRun;
import dev.lookback.jobs.json.ResultReader;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Files of events as people and log shippers write them. */
class EventFilesTest {
  @Test
  void aCommandWithoutATimeStandsWhereItsLineSuggests() {
    CliRun run =
        replay(
            """
            {'op':'watch','allKeys':true,'id':'gone','pattern':'up','absentFor':'1m30s'}
            oops
            {'op':'rules','key':'a','id':'listed'}
            {'key':'a','ts':'2024/05/06 07:00:00','text':'up'}
            {'key':'a','ts':'2024/05/06 07:01:00','text':'up'}
            {'key':'b','ts':'2024/05/06 07:00:10','text':'up'}
            {'op':'query','key':'a','id':'own','pattern':'up','limit':0}
            {'key':'b','ts':'2024/05/06 07:00:20','text':'up'}
            {'op':'query','allKeys':true,'id':'all','pattern':'down'}
            """);

    assertThat(run.lines()).hasSize(5);
    assertThat(run.out())
        .containsSubsequence(
            "ack",
            "rejected",
            "\"rules\":[{\"id\":\"gone\"",
            "\"own\"",
            "\"count\":2",
            "\"summary\"");
  }

  @Test
  void warningsAreInTheRepliesAndOnStandardErrorWithTheirLines() {
    CliRun run =
        replay(
            """
            {'key':'a','ts':1714978800,'text':'x'}
            {'key':'a','ts':1714978801,'text':'x'}
            {'key':'A','text':'x','meta':{'@Timestamp':'2024-05-06T07:00:00Z'}}
            {'op':'watch','key':'a','id':'w','pattern':'x','cooldown':30,'description':'why'}
            {'op':'query','key':'a','id':'q','regex':'\\\\<x'}
            {'op':'query','allKeys':true,'id':'all','pattern':'x\\u00a0y'}
            """);

    assertThat(run.err().lines())
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .contains("-:1: warning:", "seconds", "lookback.kafka.text.ts-unit"),
            line ->
                assertThat(line)
                    .contains(
                        "-:3: warning:", "lookback.kafka.text.ts-path to \"meta.@Timestamp\""),
            line -> assertThat(line).contains("-:3: warning:", "another tenant"),
            line -> assertThat(line).contains("-:4: warning: cooldown: 30 has no unit"),
            line -> assertThat(line).contains("-:5: warning: regex: RE2 takes"),
            line -> assertThat(line).contains("-:6: warning: pattern:", "no-break space"));
    assertThat(run.lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("\"alert\"", "\"description\":\"why\""),
            line -> assertThat(line).contains("\"ack\"", "\"warnings\":[\"cooldown: 30"),
            line -> assertThat(line).contains("\"answer\"", "\"warnings\":[\"regex: RE2"),
            line -> assertThat(line).contains("\"summary\"", "\"warnings\":[\"pattern:"));
  }

  @Test
  void theKafkaJobsSettingsSayWhereAShippersFieldsAre() {
    CliRun run =
        replay(
            """
            {'pod':{'ns':'a'},'log':'x','at':1714978800,'op':'insert'}
            {'key':'a','text':'x','ts':1714978801000}
            {'op':'query','key':'a','id':'seconds','pattern':'x','ts':1714978802,'since':1714978801}
            {'op':'query','key':'a','id':'millis','pattern':'x','ts':1714978802000}
            """,
            "key-path=pod.ns",
            "text-path=log",
            "ts-path=at",
            "ts-unit=seconds");

    assertThat(run.lines())
        .map(line -> (Answer<String>) ResultReader.read(line.getBytes(UTF_8)))
        .extracting(Answer::count, Answer::windowStartTimestamp)
        .containsExactly(tuple(1L, 1714978800000L), tuple(2L, 1714978800000L));
    assertThat(run.err()).isEmpty();
  }

  @Test
  void aLogIsToldFromAFileOfEventsOnce() {
    assertThat(replay("[2024-05-06 07:00:00] up\n".repeat(3)).err())
        .containsOnlyOnce("plain log")
        .containsOnlyOnce("backtest");
    assertThat(replay("{'msg':'up'}\n".repeat(3)).err())
        .containsOnlyOnce("text-path")
        .containsOnlyOnce("backtest");
  }

  private static CliRun replay(String events, String... textSettings) {
    List<String> args = new ArrayList<>(List.of("replay", "--state-backend=hashmap", "-"));
    Stream.of(textSettings).forEach(setting -> args.add("-Dlookback.kafka.text." + setting));
    return CliRun.withInput(events.replace('\'', '"'), args.toArray());
  }
}
