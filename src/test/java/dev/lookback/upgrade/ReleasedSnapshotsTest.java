package dev.lookback.upgrade;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.LookbackTypes;
import dev.lookback.SharedFlink;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.upgrade.ReleasedProgram.Kind;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.util.Collector;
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

  @ParameterizedTest(name = "{0} on {1} with parallelism {2}")
  @CsvSource({"CANONICAL, rocksdb, 3", "UNALIGNED, hashmap, 2"})
  void resumesInTheGraphThatTakesCommandsForAllKeys(Kind kind, String backend, int parallelism)
      throws Exception {
    ReleasedProgram.Wiring wiring =
        (lookback, text, commands) -> {
          DataStream<AllKeysCommand> none =
              text.getExecutionEnvironment()
                  .fromSequence(0, 1L << 40)
                  .setParallelism(1)
                  .flatMap(
                      (Long tick, Collector<AllKeysCommand> out) -> Thread.sleep(5),
                      LookbackTypes.allKeysCommands())
                  .setParallelism(1)
                  .assignTimestampsAndWatermarks(
                      WatermarkStrategy.<AllKeysCommand>forMonotonousTimestamps()
                          .withIdleness(Duration.ofMillis(1)))
                  .setParallelism(1);
          return lookback.process(text, commands, none).results();
        };

    assertThat(ReleasedProgram.finish(kind.in(RELEASE), backend, parallelism, wiring))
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
