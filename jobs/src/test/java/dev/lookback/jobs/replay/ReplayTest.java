package dev.lookback.jobs.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.jobs.CliRun;
import dev.lookback.jobs.FileForm;
import dev.lookback.jobs.json.ResultReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayTest {
  @TempDir Path folder;

  @Test
  void theOutputIsTheSameWhateverTheOrderOfLinesAndTheSubtasks() {
    Random random = new Random(6);
    List<String> lines = new ArrayList<>();
    for (int ts = 1; ts <= 3000; ts++) {
      String fields =
          switch (random.nextInt(60)) {
            case 0, 1 ->
                "'op':'query','id':'q','limit':2,'pattern':'" + "ab".repeat(ts % 9 + 1) + "'";
            case 2 -> "'op':'watch','id':'r','pattern':'abb','threshold':" + (ts % 3 + 1);
            case 3 -> "'op':'watch','id':'gone','pattern':'bbb','absentFor':'40ms'";
            case 4 -> "'op':'rules','id':'r'";
            case 5 -> "'allKeys':true,'op':'query','id':'all','limit':1,'pattern':'abbb'";
            case 6 ->
                "'allKeys':true,'op':'watch','id':'r','regex':'(?P<end>..)$','groupBy':'end','threshold':"
                    + (ts % 3 + 20);
            case 7 -> "'allKeys':true,'op':'" + (ts % 2 == 0 ? "keys" : "unwatch") + "','id':'r'";
            default ->
                "'text':'" + Integer.toBinaryString(ts).replace('0', 'a').replace('1', 'b') + "'";
          };
      String key = fields.contains("allKeys") ? "" : "'key':" + random.nextInt(7) + ",";
      lines.add(("{" + key + "'ts':" + ts + "," + fields + "}").replace('\'', '"'));
    }
    CliRun inOrder = CliRun.withInput(String.join("\n", lines), "replay", "--window", 500, "-");
    assertThat(inOrder.out())
        .contains(
            "\"answer\"",
            "\"lookback\":true",
            "\"rules\":[{",
            "\"gone\",\"alertId",
            "\"summary\"",
            "\"group\"",
            "\"type\":\"keys\"");
    Collections.shuffle(lines, random);
    assertThat(
            CliRun.withInput(
                String.join("\n", lines),
                "replay",
                "--window",
                500,
                "--parallelism",
                3,
                "--delay",
                30,
                "--state-backend",
                "hashmap",
                "-"))
        .isEqualTo(inOrder);
  }

  @Test
  void timeStopsAtTheLastEventForEverySubtask() {
    StringBuilder events = new StringBuilder("{\"key\":\"other\",\"ts\":1000,\"text\":\"\"}\n");
    String watch = "{'op':'watch','key':%d,'ts':0,'id':'r','pattern':'x','absentFor':'%dms'}\n";
    for (int key = 0; key < 12; key++) {
      events.append(watch.formatted(key, key < 8 ? 999 : 1001).replace('\'', '"'));
    }
    assertThat(results(CliRun.withInput(events.toString(), "replay", "--parallelism", 4, "-")))
        .filteredOn(Alert.class::isInstance)
        .map(Result::key)
        .containsExactly("0", "1", "2", "3", "4", "5", "6", "7");
  }

  @Test
  void badLinesAreRejectedInPlaceAndSetNoTime() throws IOException {
    String events =
        """
        {"key":7,"ts":"1970-01-01 09:00:01","text":"\\u001b[1mgrüße"}

        not JSON
        {"op":"query","key":"7","ts":5000,"id":"empty","pattern":""}
        {"key":"7","text":"%s"}
        {"key":"7","text":"%s grüße"}
        {"op":"watch","key":"7","id":"one","pattern":"x"}
        {"op":"watch","key":"7","id":"two","pattern":"x"}
        {"op":"query","key":"7","id":"q","pattern":"grüße"}
        """
            .formatted("y".repeat(300_000), "\\u0000".repeat(100_000));
    String file = FileForm.GZIP_OF_UTF16.write(folder, events);
    CliRun run =
        CliRun.of(
            "replay",
            "--strip-colors",
            "-Dlookback.time-zone=Asia/Tokyo",
            "-Dlookback.limits.record=200kb",
            "-Dlookback.limits.rules=1",
            file);
    List<Result<String>> results = results(run);
    assertThat(results)
        .map(r -> r instanceof Rejection<String> bad ? bad.origin().source() : r.id())
        .containsExactly(file + ":3", file + ":4", file + ":5", "one", file + ":8", "q");
    assertThat(((Answer<String>) results.get(5)).hits())
        .map(hit -> List.of(hit.offset(), hit.timestamp()))
        .containsExactly(List.of(0L, 1000L), List.of(100_009L, 1001L));
    assertThat(run.err()).isEqualTo("lookback: 4 lines were rejected\n");
    assertThat(run.status()).isZero();
  }

  @Test
  void aQueryPastItsBudgetIsRejectedUnderItsOwnId() {
    String events =
        """
        {"key":"k","text":"%s\udcfc"}
        {"op":"query","key":"k","id":"costly","pattern":"a","limit":"all","atEnd":true}
        {"op":"query","key":"k","id":"cheap","pattern":"b"}
        """
            .formatted("a".repeat(5000));
    CliRun run = CliRun.withInput(events, "replay", "-Dlookback.limits.query-work=100000", "-");
    assertThat(results(run)).map(Result::id).containsExactly("cheap", "costly");
    assertThat(run.lines().get(1)).contains("rejected", "lookback.limits.query-work");
    assertThat(run.err()).contains("-:1: not valid UTF-8", "--encoding");
  }

  @Test
  void theShippedRulesFindWhatTheyAreFor() {
    String line = "{\"key\":\"k\",\"text\":\"%s\"}\n";
    String events =
        line.formatted("sshd[1]: Failed password for root").repeat(5)
            + line.formatted("\\\"GET / HTTP/1.1\\\" 200 512 -").repeat(20)
            + line.formatted("write: no space left on device")
            + line.formatted("\\\"GET / HTTP/1.1\\\" 503 12 -").repeat(20);
    assertThat(
            results(
                CliRun.withInput(
                    events, "replay", "-Dlookback.rules.file=../conf/rules.yaml", "-")))
        .map(Result::id)
        .containsExactly("ssh-brute-force", "disk-full", "http-server-errors");
  }

  @Test
  void theShippedRulesCountFailedLoginsByAddress() {
    StringBuilder events = new StringBuilder();
    for (int i = 0; i < 10; i++) {
      // Five people mistype once. Then one attacker tries five names that pose as addresses.
      String rest = i < 5 ? "ada from 192.0.2." + i : "x from 10.0.0." + i + " from 203.0.113.7";
      events.append("{\"key\":\"k\",\"text\":\"Failed password for " + rest + " port 22 ssh2\"}\n");
    }
    CliRun run =
        CliRun.withInput(
            events.toString(), "replay", "-Dlookback.rules.file=../conf/rules.yaml", "-");
    assertThat(results(run))
        .singleElement()
        .isInstanceOfSatisfying(
            Alert.class,
            alert -> assertThat((Object) alert.group()).isEqualTo(Map.of("ip", "203.0.113.7")));
  }

  @Test
  void theDemoFindsTheIncidentAfterwardsAndThenLive() {
    CliRun run = CliRun.of("demo");
    assertThat(run.out())
        .containsSubsequence(
            "acme: 5 hits",
            "globex: 1 hit",
            "initech: 0 hits",
            "ALERT brute-force for acme, ip=203.0.113.7, at 09:01:28 (look-back",
            "ALERT brute-force for acme, ip=198.51.100.23, at 09:12:11 (live)",
            "ALERT moth for globex, ip=203.0.113.99, at 09:02:40 (look-back",
            "ALERT moth for initech, ip=203.0.113.99, at 09:03:03 (look-back",
            "ALERT moth for initech, ip=198.51.100.61, at 09:07:45 (look-back");
    assertThat(run.err()).isEmpty();
  }

  private static List<Result<String>> results(CliRun run) {
    return run.lines().stream().map(line -> ResultReader.read(line.getBytes(UTF_8))).toList();
  }

  @Test
  void longListsOfKeysStayApartAndABadQueryKeepsItsId() {
    StringBuilder events = new StringBuilder();
    for (int i = 0; i < 3000; i++) {
      events.append("{'key':'%0200d','ts':1,'text':'a'}\n".formatted(i));
    }
    events.append("{'op':'keys','allKeys':true,'ts':2,'id':'one'}\n");
    events.append("{'op':'query','allKeys':true,'ts':2,'id':'bad','regex':'('}\n");
    events.append("{'op':'keys','allKeys':true,'ts':2,'id':'two'}\n");
    List<String> lines =
        CliRun.withInput(
                events.toString().replace('\'', '"'), "replay", "--state-backend", "hashmap", "-")
            .lines();
    for (String id : List.of("\"id\":\"one\"", "\"id\":\"two\"")) {
      List<String> parts = lines.stream().filter(line -> line.contains(id)).toList();
      assertThat(parts).hasSizeGreaterThan(1);
      assertThat(String.join("", parts).split("\"key\":")).hasSize(3001);
    }
    assertThat(lines)
        .filteredOn(line -> line.contains("\"rejected\""))
        .singleElement()
        .asString()
        .contains("\"id\":\"bad\"", "regex");
  }
}
