package dev.lookback.upgrade;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.SharedFlink;
import dev.lookback.upgrade.ReleasedProgram.Kind;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A job that resumes from a snapshot of the first release must give the results of that release's
 * uninterrupted run.
 */
@ExtendWith(SharedFlink.class)
class ReleasedSnapshotsTest {
  private static final Path RELEASE = Path.of("test/resources/savepoints/490a016").toAbsolutePath();

  @ParameterizedTest(name = "{0} on {1} with parallelism {2}")
  @CsvSource({"CANONICAL, hashmap, 3", "NATIVE, rocksdb, 1", "UNALIGNED, hashmap, 2"})
  void resumesToTheResultsOfAnUninterruptedRun(Kind kind, String backend, int parallelism)
      throws Exception {
    assertThat(ReleasedProgram.finish(kind.in(RELEASE), backend, parallelism))
        .containsExactlyElementsOf(Files.readAllLines(RELEASE.resolve("results.txt")));
  }

  /**
   * In-flight elements are recognised by their bytes: nothing else is stored as a format, a key and
   * then a timestamp.
   */
  @Test
  void theUnalignedCheckpointHasRecordsCommandsAndResultsInFlight() throws Exception {
    int late = Scenario.EVENTS / 2 - 2;
    List<String> elements =
        List.of(
            elementStart(Scenario.record(late).key(), Scenario.record(late).timestamp()),
            elementStart(Scenario.command(late).key(), Scenario.command(late).timestamp()),
            "\1\1\5acme\1");
    assertThat(bytesOf(Kind.UNALIGNED)).contains(elements);
    assertThat(bytesOf(Kind.CANONICAL)).doesNotContain(elements);
  }

  private static String elementStart(String key, long timestamp) throws Exception {
    DataOutputSerializer out = new DataOutputSerializer(32);
    out.writeByte(1);
    StringSerializer.INSTANCE.serialize(key, out);
    out.writeLong(timestamp);
    return new String(out.getCopyOfBuffer(), ISO_8859_1);
  }

  private static String bytesOf(Kind kind) throws Exception {
    return Files.readString(kind.in(RELEASE).resolve("_metadata"), ISO_8859_1);
  }
}
