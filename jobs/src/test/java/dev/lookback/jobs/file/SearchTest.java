package dev.lookback.jobs.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Answer;
import dev.lookback.jobs.CliRun;
import dev.lookback.jobs.FileForm;
import dev.lookback.jobs.json.ResultReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SearchTest {
  @TempDir Path folder;

  @Test
  void everyFormOfFileGivesTheLinesOfTheCleanOne() throws IOException {
    Path patterns = folder.resolve("patterns");
    Files.write(patterns, FileForm.POWERSHELL.bytes("GRÜẞE\n\n \nend\n"));
    List<Object> args =
        new ArrayList<>(List.of("search", "-i", "-f", patterns, "--parallelism", 3));
    StringBuilder expected = new StringBuilder();
    for (FileForm form : FileForm.values()) {
      String file = form.write(folder, "the first line\n\ngrüße, grüße\nthe end\n");
      args.add(file);
      expected.append(file + ":3:grüße, grüße\n" + file + ":4:the end\n");
    }
    assertThat(CliRun.of(args.toArray())).isEqualTo(new CliRun(0, expected.toString(), ""));
  }

  @Test
  void linesAreWholeWhateverTheyHoldButCannotDriveATerminal() {
    String huge = "x".repeat(5_000_000) + "hit" + "y".repeat(2000);
    CliRun run =
        CliRun.withInput("a\0hit\udcfc\n" + huge + "\n\033[2Jhit\r\u009b.\n", "search", "hit", "-");
    assertThat(run.lines())
        .containsExactly("-:1:a\0hit\udcfc", "-:2:" + huge, "-:3:\\x1b[2Jhit\\x0d\\x9b.");
    assertThat(run.err()).contains("-:1: not valid UTF-8", "--encoding").hasLineCount(1);
  }

  @Test
  void countsAreOfLinesOrOfOccurrences() throws IOException {
    Path none = Files.writeString(folder.resolve("empty"), "");
    String text = "aaaa\nb\nab\n";
    assertThat(CliRun.withInput(text, "search", "-c", "-e", "aa", "-e", "a", "-", none).lines())
        .containsExactly("-:2", none + ":0");
    assertThat(CliRun.withInput(text, "search", "--count-matches", "aa", "-"))
        .isEqualTo(new CliRun(0, "3\n", ""));
    assertThat(CliRun.withInput(text, "search", "--", "-z", "-")).isEqualTo(new CliRun(1, "", ""));
  }

  @Test
  void fieldsSelectLinesAndCountThemByValue() {
    String text =
        """
        {"status":503,"path":"/pay"}
        status=200 path=/pay
        status=500 path="/a b"
        {"status":"502","path":"\\u002fpay"}
        status=500
        """;
    assertThat(CliRun.withInput(text, "search", "--field", "status>500", "-").lines())
        .map(line -> line.substring(0, 4))
        .containsExactly("-:1:", "-:4:");
    assertThat(
            CliRun.withInput(text, "search", "--field", "status>=500", "--group-by", "path", "-")
                .lines())
        .containsExactly("      2 path=/pay", "      1 path=\"/a b\"", "      1 path=(missing)");
    assertThat(CliRun.withInput(text, "search", "--field", "status>500", "/dev/null", "-").lines())
        .hasSize(2);
    assertThat(CliRun.withInput(text, "search", "--distinct", "path", "status", "-"))
        .isEqualTo(new CliRun(0, "2\n", ""));
  }

  @Test
  void contextAndFiltersPrintAsGrepDoes() {
    String text = "a\nid=1 ok\nid=2 ok\nb\nid=3 ok retry\nid=4\nc\nid=5 ok\n";
    CliRun run =
        CliRun.withInput(text, "search", "-EC1", "id=\\d", "--all", "ok", "--none", "retry", "-");
    assertThat(run.lines())
        .containsExactly(
            "--1-a", "-:2:id=1 ok", "-:3:id=2 ok", "--4-b", "--", "--7-c", "-:8:id=5 ok");
  }

  @Test
  void onlyTheWindowIsSearchedAndTheUserIsTold() {
    String text =
        IntStream.rangeClosed(1, 4000)
            .mapToObj(line -> "<%d>%s".formatted(line, " ".repeat(1000)))
            .collect(Collectors.joining("\n", "", "\nhit " + "é".repeat(30) + " hit\n"));
    CliRun run =
        CliRun.withInput(text, "search", "--window", 20, "--color", "always", "-C", 2, "hit", "-");
    assertThat(run.out())
        .endsWith(":hit " + "é".repeat(30) + " \033[1;31mhit\033[m\n")
        .hasLineCount(1);
    assertThat(run.out()).contains("4001");
    assertThat(run.err()).contains("longer than the window of 20 bytes", "--window");
    assertThat(CliRun.withInput(text, "search", "--window", "1500kb", "-c", "<", "-").out())
        .isEqualTo("1525\n");
  }

  @Test
  void jsonHasOneAnswerForEachFileAndPatternAndNoBudgetStopsIt() throws IOException {
    Path latin = Files.write(folder.resolve("latin"), "für\nfür\n".getBytes(ISO_8859_1));
    CliRun run =
        CliRun.of(
            "search",
            "--json",
            "--encoding",
            "latin1",
            "--limit",
            1,
            "-e",
            "x",
            "-e",
            "ü",
            "-Dlookback.limits.query-work=1",
            latin);
    assertThat(run.lines())
        .map(line -> (Answer<String>) ResultReader.read(line.getBytes(UTF_8)))
        .map(answer -> List.of(answer.key(), answer.id(), answer.count(), answer.hits().size()))
        .containsExactly(
            List.of(latin.toString(), "1", 0L, 0), List.of(latin.toString(), "2", 2L, 1));
    assertThat(run.err()).isEmpty();
  }

  @Test
  void whatCannotBeReadIsNamedAndTheRestIsSearched() throws IOException {
    byte[] packed = FileForm.GZIP.bytes("text\n");
    Path cut = Files.write(folder.resolve("cut"), Arrays.copyOf(packed, packed.length - 4));
    CliRun run =
        CliRun.withInput(
            "hit".repeat(400) + "\nhit\n",
            "search",
            "-Dlookback.limits.record=1kb",
            "hit",
            "absent",
            "-",
            cut);
    assertThat(run.lines()).containsExactly("-:2:hit");
    assertThat(run.err())
        .contains("absent: no such file", "-:1: not searched", "limits.record", cut + ": ");
    assertThat(run.status()).isEqualTo(2);
  }

  @Test
  void aStackTraceCanBeOneRecordWithoutItsColours() {
    String text =
        """
        12:00 \033[31mERROR\033[0m failed
        java.io.IOException: boom
        \tat a.B.c(B.java:1)
        Caused by: timeout
        12:01 ERROR failed again
        """;
    List<String> trace =
        List.of(
            "-:1:12:00 ERROR failed",
            "-:2:java.io.IOException: boom",
            "-:3:\tat a.B.c(B.java:1)",
            "-:4:Caused by: timeout");
    for (String joining : List.of("--multiline", "--record-start=\\d+:")) {
      CliRun run =
          CliRun.withInput(
              text, "search", joining, "--strip-colors", "--where=time.ut", "ERROR f", "-");
      assertThat(run.lines()).isEqualTo(trace);
    }
  }
}
