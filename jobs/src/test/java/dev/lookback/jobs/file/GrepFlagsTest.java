package dev.lookback.jobs.file;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.jobs.CliRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GrepFlagsTest {
  private static final String TEXT = "cat cats cat\nbobcat\ncaté\n\n(cat)\ndog\n";

  @TempDir Path folder;

  @Test
  void wholeWordsAreThoseOfAnyLanguage() {
    assertThat(search("-wnF", "cat").lines()).containsExactly("-:1:cat cats cat", "-:5:(cat)");
    assertThat(search("-w", "--count-matches", "-H", "cat").lines()).containsExactly("-:3");
  }

  @Test
  void invertingKeepsTheLinesWithNoneOfThePatterns() {
    assertThat(search("-v", "-e", "cat", "-e", "x").lines()).containsExactly("-:4:", "-:6:dog");
    assertThat(search("-vwE", "--no-filename", "-e", "c.t", "-e", "^d.*").lines())
        .containsExactly("2:bobcat", "3:caté", "4:");
  }

  @Test
  void contextMayDifferBeforeAndAfter() {
    assertThat(search("-C2", "-A0", "(cat)").lines())
        .containsExactly("--3-caté", "--4-", "-:5:(cat)");
  }

  @Test
  void aFolderIsReadWholeWithoutFollowingLinks() throws IOException {
    Path deep =
        Files.writeString(
            Files.createDirectories(folder.resolve("a/b")).resolve("deep"), "hit\nhit\n");
    Path top = Files.writeString(folder.resolve("top"), "hit\n");
    Files.writeString(folder.resolve("miss"), "other\n");
    Files.createSymbolicLink(folder.resolve("loop"), folder);

    assertThat(CliRun.of("search", "-rl", "hit", folder))
        .isEqualTo(new CliRun(0, deep + "\n" + top + "\n", ""));
  }

  /** Names no file, so that the search reads the pipe. */
  private static CliRun search(Object... args) {
    return CliRun.withInput(
        TEXT,
        Stream.concat(Stream.of("search", "--state-backend=hashmap"), Stream.of(args)).toArray());
  }
}
