package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.RuleList;
import dev.lookback.event.TextRecord;
import dev.lookback.state.StateSerializer;
import dev.lookback.state.codec.StateFormat;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.runtime.executiongraph.failover.ExecutionFailureHandler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every release must restore all that is in the committed savepoint of each state format. */
@ExtendWith(SharedFlink.class)
class SavepointTest {
  private static final Path COMMITTED = Path.of("test/resources/savepoints");
  private static final long CENTURY = ofDays(36_500).toMillis();
  private static final Rule THREE =
      Rule.of(
              Match.pattern("DENIED")
                  .withAll("user")
                  .withNone("test")
                  .withRegex("\\d")
                  .ignoringCase())
          .withThreshold(3)
          .withWithin(ofDays(1))
          .withLabels(Map.of("severity", "high"));
  private static final Rule COOLING = Rule.of("denied").withCooldown(Duration.ofMillis(1000));
  private static final Rule SILENCE = Rule.of("alive").withAbsentFor(Duration.ofMillis(5000));

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"format-1, HEAP", "format-1, ROCKSDB", "format-2, ROCKSDB", "format-3, HEAP"})
  void everyFormatRestoresGoesOnAndSnapshotsAgain(String format, Backend backend) throws Exception {
    goOnFrom(COMMITTED.resolve(format), backend);
  }

  /**
   * With -Dsavepoint.write, this also saves its savepoint in the test resources, to be committed
   * for a new format.
   */
  @Test
  void currentFormatDoesToo() throws Exception {
    Path savepoint;
    try (LocalJob job = start(null, Backend.ROCKSDB, 2)) {
      job.send(Command.watch(KEY, 1, "three", THREE));
      job.send(Command.watch(KEY, 1, "cooling", COOLING));
      job.send(Command.watch(KEY, 1, "silence", SILENCE));
      for (int i = 0; i < 100; i++) {
        job.send(TextRecord.of(KEY, 10 + i, "line %04d".formatted(i)));
      }
      job.send(TextRecord.of(KEY, 200, "user 1 denied"));
      job.send(TextRecord.of(KEY, 201, "user 2 denied"));
      job.send(TextRecord.of("other", 202, "panic"));
      job.send(Command.query(KEY, 300, "delayed", Query.of("line").withLimit(1)));
      job.send(Command.query("other", 300, "at end", Query.of("panic").askedAtEnd()));
      job.send(TextRecord.of("other", 302 + CENTURY / 2, "buffered"));
      advance(job, 301);
      assertThat(job.await(6))
          .extracting(Result::id)
          .containsExactlyInAnyOrder("three", "cooling", "silence", "cooling", "panics", "tick");
      savepoint = job.stop(folder, false);
      assertThat(job.rest()).isEmpty();
    }
    if (Boolean.getBoolean("savepoint.write")) {
      Path target = Files.createDirectories(COMMITTED.resolve("format-" + StateFormat.VERSION));
      Files.copy(savepoint.resolve("_metadata"), target.resolve("_metadata"));
    }
    goOnFrom(savepoint, Backend.HEAP);
  }

  @Test
  void tooNewStateIsRefusedAsSuch() throws Exception {
    String snapshot = StateSerializer.Snapshot.class.getName();
    Path tooNew = altered(bytes -> bytes.replace(snapshot + "\0\0\0\1", snapshot + "\0\0\0\143"));

    assertFailsWith(tooNew, "Lookback state is too new: the snapshot has format 99");
  }

  @Test
  void corruptStateIsRefusedAsSuch() throws Exception {
    Path corrupt = altered(bytes -> bytes.replace("line 0042", "line 0043"));

    assertFailsWith(corrupt, "Lookback state is corrupt (lookback-chunks: wrong checksum)");
  }

  private void goOnFrom(Path savepoint, Backend backend) throws Exception {
    Path next;
    try (LocalJob job = start(savepoint, backend, 3)) {
      job.send(TextRecord.of(KEY, 400, "user 3 denied"));
      job.send(Command.rules(KEY, 401, "list"));
      advance(job, 402);
      List<Result<String>> results = job.await(3);
      Alert<?> three = named(results, "three", Alert.class);
      assertThat(three.alertId()).isEqualTo("c1e93e6e391d01ed86660285d7b44fde");
      assertThat(three.hits())
          .extracting(Hit::offset, Hit::record)
          .containsExactly(
              tuple(1007L, "user 1 denied"),
              tuple(1021L, "user 2 denied"),
              tuple(1035L, "user 3 denied"));
      RuleList<?> list = named(results, "list", RuleList.class);
      assertThat(list.rules())
          .extracting(RuleList.Entry::rule)
          .containsExactly(COOLING, Rule.of("panic"), SILENCE, THREE);
      next = job.stop(folder, false);
    }
    try (LocalJob job = start(next, backend, 1)) {
      job.send(TextRecord.of(KEY, 1200, "denied again"));
      advance(job, 1201);
      assertThat(named(job.await(2), "cooling", Alert.class).firings()).isEqualTo(3);
      job.stop(folder, true);

      List<Result<String>> drained =
          job.rest().stream().filter(result -> !"clock".equals(result.key())).toList();
      assertThat(drained).hasSize(3);
      assertThat(named(drained, "silence", Alert.class).timestamp()).isEqualTo(5001);
      assertThat(named(drained, "at end", Answer.class).windowEnd()).isEqualTo(15);
      Hit newest = new Hit(990, 4, 109, 100, "line 0099", null, null);
      assertThat(drained)
          .contains(new Answer<>(KEY, "delayed", 428, 1028, 52L, 57, true, false, List.of(newest)));
    }
  }

  /**
   * Moves both watermarks to a time. The result with the id "tick" shows that they have reached it.
   */
  private static void advance(LocalJob job, long time) {
    job.send(Command.rules(KEY, time, "tick"));
    job.send(TextRecord.of("clock", time + CENTURY + 1, ""));
    job.send(Command.rules("clock", time + CENTURY + 1, "clock"));
  }

  private static LocalJob start(Path savepoint, Backend backend, int parallelism) throws Exception {
    Configuration configuration = backend.configuration();
    if (savepoint != null) {
      configuration.set(StateRecoveryOptions.SAVEPOINT_PATH, savepoint.toAbsolutePath().toString());
    }
    LookbackSettings settings =
        LookbackSettings.builder()
            .window(new MemorySize(600))
            .order(Order.EVENT_TIME)
            .maxOutOfOrderness(Duration.ofMillis(CENTURY))
            .quietAfter(ofDays(1))
            .delay(MemorySize.ofMebiBytes(1))
            .delayTimeout(Duration.ofMillis(CENTURY))
            .sharedRules(Map.of("panics", Rule.of("panic")))
            .build();
    return new LocalJob(
        configuration, parallelism, Lookback.keyedBy(Types.STRING).settings(settings));
  }

  private Path altered(UnaryOperator<String> change) throws Exception {
    String bytes = Files.readString(COMMITTED.resolve("format-1/_metadata"), ISO_8859_1);
    Files.writeString(folder.resolve("_metadata"), change.apply(bytes), ISO_8859_1);
    return folder;
  }

  private static void assertFailsWith(Path savepoint, String message) {
    assertThatThrownBy(() -> start(savepoint, Backend.HEAP, 1).awaitFailure())
        .hasStackTraceContaining(message)
        .matches(failure -> ExecutionFailureHandler.isUnrecoverableError(failure), "ends the job");
  }

  private static <T> T named(List<Result<String>> results, String id, Class<T> type) {
    return type.cast(results.stream().filter(r -> id.equals(r.id())).findFirst().orElseThrow());
  }
}
