package dev.lookback;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lookback.event.Alert;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Filter;
import dev.lookback.event.Match;
import dev.lookback.event.Query;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import dev.lookback.index.IndexPolicy;
import dev.lookback.state.codec.StateFormat;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Does as {@link SavepointTest} for the states that format 1 did not have: groups, rules for all
 * keys, and commands that wait or are in mid-sweep.
 */
class GroupSnapshotTest {
  private static final Path COMMITTED = Path.of("test/resources/savepoints");

  private final LookbackSettings.Builder settings =
      LookbackSettings.builder()
          .order(Order.EVENT_TIME)
          .indexPolicy(IndexPolicy.ADAPTIVE)
          .sliceWork(1);

  @ParameterizedTest
  @ValueSource(strings = {"groups-2", "groups-3"})
  void everyFormatRestoresAndGoesOn(String format) throws Exception {
    goOnFrom(COMMITTED.resolve(format));
  }

  /** With -Dsavepoint.write, this saves its snapshot in the test resources. */
  @Test
  void currentFormatDoesToo(@TempDir Path folder) throws Exception {
    Path target =
        Boolean.getBoolean("savepoint.write")
            ? COMMITTED.resolve("groups-" + StateFormat.VERSION)
            : folder;
    try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings)) {
      Match failed = Match.filter(Filter.field("status").gte(400));
      job.send(
          AllKeysCommand.watch(
              1,
              "spray",
              Rule.of(failed)
                  .withGroupBy("ip")
                  .withDistinct("user")
                  .withThreshold(2)
                  .withWithin(ofMillis(1000))));
      job.send(
          Command.watch(
              "a", 1, "silent", Rule.of("ip=").withGroupBy("ip").withAbsentFor(ofMillis(100))));
      job.send(TextRecord.of("a", 2, "status=401 ip=1 user=ada"));
      job.send(TextRecord.of("b", 3, "status=200 ip=2 user=ada"));
      job.watermark(3);
      job.take();
      job.send(AllKeysCommand.query(4, "open", Query.of("ada").withLimit(0)));
      job.send(AllKeysCommand.keys(500, "waiting"));
      job.watermark(4);
      while (job.output.isEmpty()) {
        job.takeTurns(1);
      }
      job.save(target);
      assertThat(job.output).singleElement().isInstanceOf(Answer.class);
    }
    goOnFrom(target);
  }

  private void goOnFrom(Path folder) throws Exception {
    try (AllKeysJob job = new AllKeysJob(Backend.HEAP, settings)) {
      job.restore(folder, 2);
      job.watermark(4);
      assertThat(job.take())
          .hasSize(2)
          .endsWith(new AllKeysReply.Summary<>("open", 2, 2, 2, 0, 4L));
      job.send(TextRecord.of("a", 200, "status=401 ip=1 user=bob"));
      job.watermark(200);
      assertThat(job.take())
          .map(each -> (Alert<?>) each)
          .extracting(Alert::id, Alert::timestamp, Alert::group, alert -> alert.hits().size())
          .containsExactly(
              tuple("silent", 102L, Map.of("ip", "1"), 0),
              tuple("spray", 200L, Map.of("ip", "1"), 2));
      job.watermark(500);
      assertThat(job.take())
          .last()
          .isInstanceOfSatisfying(
              AllKeysReply.Keys.class, reply -> assertThat(reply.keys().size()).isEqualTo(2));
    }
  }
}
