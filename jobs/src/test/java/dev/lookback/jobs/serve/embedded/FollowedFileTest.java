package dev.lookback.jobs.serve.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.TextRecord;
import dev.lookback.jobs.file.FileFlags;
import dev.lookback.jobs.file.JoinFlags;
import dev.lookback.jobs.kafka.TestTopics;
import dev.lookback.jobs.time.TimeOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.configuration.MemorySize;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class FollowedFileTest {
  @TempDir Path folder;
  private final List<String> messages = new ArrayList<>();
  private final List<TextRecord<String>> records = new ArrayList<>();
  private final JoinFlags joinFlags = new JoinFlags();
  private Path log;
  private FollowedFile file;

  @BeforeEach
  void follow() {
    log = folder.resolve("app.log");
    TimeOptions times = new TimeOptions(null, null, ZoneOffset.UTC, Instant.now());
    file =
        new FollowedFile(
            log.toString(),
            new FollowSetup(
                new FileFlags(),
                joinFlags,
                () -> times,
                MemorySize.parse("1kb"),
                MemorySize.parse("2kb"),
                messages::add));
  }

  @AfterEach
  void close() throws IOException {
    file.close();
  }

  @Test
  void aFileIsAwaitedAndALineHeldUntilItIsWhole() throws IOException {
    assertThat(poll()).isEmpty();
    append(log, "2025-03-01 09:00:00 one\r\n\ntw");
    assertThat(poll()).containsExactly("2025-03-01 09:00:00 one", "");
    append(log, "o\n");

    assertThat(poll()).containsExactly("two");
    assertThat(records.get(0).timestamp())
        .isEqualTo(Instant.parse("2025-03-01T09:00:00Z").toEpochMilli());
    assertThat(messages).anyMatch(message -> message.contains("no such file"));
  }

  @Test
  void aRotationLosesNeitherTheOldFilesLastLinesNorTheNewOnesFirst() throws IOException {
    append(log, "one\n");
    poll();
    Path old = Files.move(log, folder.resolve("app.log.1"));
    append(old, "two\n");
    append(log, "three\n".repeat(1000));
    assertThat(poll()).hasSize(1001).startsWith("two", "three");
    append(old, "late\n");

    assertThat(poll()).containsExactly("late");
  }

  @ParameterizedTest
  @ValueSource(strings = {"b\n", "bbb\n", "longer than before\n", "\0\0\0\0after a hole\n"})
  void aTruncationIsNoticedAlsoIfTheFileHasGrownAgain(String text) throws IOException {
    append(log, "aaa\n");
    poll();
    Files.writeString(log, text);

    assertThat(poll()).containsExactly(text.trim());
  }

  @Test
  void ofALongFileOnlyTheWindowIsReadAndALongLineIsLeftOutByName() throws IOException {
    append(log, "123456789\n".repeat(500));
    assertThat(poll()).hasSize(102).containsOnly("123456789");
    append(log, "x".repeat(3000) + "\nshort\n");

    assertThat(poll()).containsExactly("short");
    assertThat(String.join("\n", messages)).contains("--window", "lookback.limits.record");
  }

  @Test
  void aPackedFileIsRefusedOnceAndItsSuccessorRead() throws IOException {
    Files.write(log, new byte[] {0x1f, (byte) 0x8b, 8, '\n'});
    assertThat(poll()).isEmpty();
    assertThat(poll()).isEmpty();
    assertThat(messages).singleElement().asString().contains("is packed");
    Files.move(log, folder.resolve("app.log.gz"));
    append(log, "plain\n");

    assertThat(poll()).containsExactly("plain");
  }

  @Test
  void utf16IsReadWhereverItsWritesEnd() throws IOException {
    byte[] bytes = "größer 😀\r\nzwei\r\n".getBytes(StandardCharsets.UTF_16);
    List<String> lines = new ArrayList<>();
    for (int at = 0; at < bytes.length; at += 3) {
      Files.write(
          log,
          Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + 3)),
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND);
      lines.addAll(poll());
    }

    assertThat(lines).containsExactly("größer 😀", "zwei");
  }

  @Test
  void aStackTraceIsOneRecordOnceTheFileFallsQuiet() throws IOException {
    CommandLine.populateCommand(joinFlags, "--multiline");
    append(log, "failed\n  at one\n");
    assertThat(poll()).isEmpty();
    append(log, "  at two\n");

    TestTopics.await()
        .untilAsserted(() -> assertThat(poll()).containsExactly("failed\n  at one\n  at two"));
  }

  @Test
  void aLineThatWasTakenWithoutItsEndingGetsNoEmptyOneAfterIt() {
    List<String> lines = new ArrayList<>();
    LineSplitter splitter =
        new LineSplitter(
            UTF_8,
            100,
            false,
            line -> lines.add(new String(line, UTF_8)),
            () -> lines.add("too long"));
    splitter.add("old\rmac\rlast".getBytes(UTF_8));
    splitter.flush();
    splitter.add("\nnext\n".getBytes(UTF_8));

    assertThat(lines).containsExactly("old", "mac", "last", "next");
  }

  private List<String> poll() {
    records.clear();
    do {
      records.addAll(file.poll());
    } while (file.hasMore());
    return records.stream().map(record -> new String(record.text(), UTF_8)).toList();
  }

  private static void append(Path file, String text) throws IOException {
    Files.writeString(file, text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }
}
