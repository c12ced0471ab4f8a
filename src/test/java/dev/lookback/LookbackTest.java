package dev.lookback;

import static dev.lookback.Subtasks.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.lookback.event.Ack;
import dev.lookback.event.Alert;
import dev.lookback.event.Answer;
import dev.lookback.event.Command;
import dev.lookback.event.Query;
import dev.lookback.event.Result;
import dev.lookback.event.Rule;
import dev.lookback.event.TextRecord;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.typeutils.GenericTypeInfo;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Runs {@link Lookback} and the hand-wired function in real jobs, and tests the checks made before
 * a job is submitted.
 */
@ExtendWith(SharedFlink.class)
class LookbackTest {
  /** A key type that Flink can serialize only with Kryo. All instances have the same hash code. */
  static final class Tenant implements Serializable {
    private static final long serialVersionUID = 1L;
    private final String name;

    Tenant(String name) {
      this.name = name;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Tenant that && name.equals(that.name);
    }

    @Override
    public int hashCode() {
      return 7;
    }
  }

  @ParameterizedTest
  @EnumSource
  void bareFunctionTakesKryoSerializedKeys(Backend backend) throws Exception {
    TypeInformation<Tenant> keyType = new GenericTypeInfo<>(Tenant.class);
    Tenant one = new Tenant("one");
    Tenant two = new Tenant("two");
    StreamExecutionEnvironment env = LocalJob.environment(backend.configuration(), 2);
    LookbackSettings settings =
        LookbackSettings.builder().sharedRules(Map.of("rule", Rule.of("error"))).build();

    List<Result<Tenant>> results =
        text(
                env,
                keyType,
                List.of(TextRecord.of(one, 1, "error error"), TextRecord.of(two, 1, "error")))
            .connect(commands(env, keyType, List.of(countAtEnd(one), countAtEnd(two))))
            .keyBy(TextRecord::key, Command::key, keyType)
            .process(new LookbackFunction<>(keyType, settings))
            .executeAndCollect(10);

    assertThat(results)
        .filteredOn(Answer.class::isInstance)
        .extracting("key", "count")
        .containsExactlyInAnyOrder(tuple(one, 2L), tuple(two, 1L));
    assertThat(results)
        .filteredOn(Alert.class::isInstance)
        .extracting("alertId")
        .hasSize(2)
        .doesNotHaveDuplicates();
  }

  @Test
  void settingsWinOverTheJobsConfigurationWhichWinsOverDefaults() throws Exception {
    Configuration job =
        Configuration.fromMap(
            Map.of(
                "lookback.window", "1kb",
                "lookback.framing", "raw",
                "lookback.order", "event-time",
                "pipeline.generic-types", "false"));
    StreamExecutionEnvironment env = LocalJob.environment(job, 1);

    List<Result<Long>> results =
        Lookback.keyedBy(Types.LONG)
            .settings(LookbackSettings.builder().window(new MemorySize(7)).build())
            .process(
                text(
                    env,
                    Types.LONG,
                    List.of(TextRecord.of(5L, 2, "ror"), TextRecord.of(5L, 1, "an er"))),
                commands(env, Types.LONG, List.of(countAtEnd(5L))))
            .executeAndCollect(10);

    assertThat(results).containsExactly(new Answer<>(5L, "q", 1, 8, 1L, 1, true, false, List.of()));
  }

  @Test
  void inTotalSilenceTimeFollowsTheWallClock() throws Exception {
    LookbackSettings settings =
        LookbackSettings.builder()
            .order(Order.EVENT_TIME)
            .maxOutOfOrderness(Duration.ofMillis(100))
            .quietAfter(Duration.ofMillis(100))
            .build();
    try (LocalJob job =
        new LocalJob(new Configuration(), 2, Lookback.keyedBy(Types.STRING).settings(settings))) {
      Rule heartbeat = Rule.of("alive").withAbsentFor(Duration.ofMillis(200));
      job.send(Command.watch(KEY, System.currentTimeMillis(), "heartbeat", heartbeat));

      assertThat(job.await(2)).hasExactlyElementsOfTypes(Ack.class, Alert.class);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"BATCH", "AUTOMATIC"})
  void batchModeIsRefusedByName(RuntimeExecutionMode mode) {
    StreamExecutionEnvironment env =
        LocalJob.environment(new Configuration().set(ExecutionOptions.RUNTIME_MODE, mode), 1);

    assertThatThrownBy(
            () ->
                Lookback.keyedBy(Types.STRING)
                    .process(
                        text(env, Types.STRING, List.of(TextRecord.of(KEY, 1, "text"))),
                        commands(env, Types.STRING, List.of(countAtEnd(KEY))))
                    .executeAndCollect(1))
        .hasStackTraceContaining("Lookback does not run in BATCH mode");
  }

  @ParameterizedTest
  @CsvSource({
    "lookback.window, 0",
    "lookback.window, 2gb",
    "lookback.window, large",
    "lookback.framing, words",
    "lookback.order, sorted",
    "lookback.idle-timeout, 0s",
    "lookback.quiet-after, soon",
    "lookback.max-out-of-orderness, 200000000000d",
    "lookback.limits.record, 2gb",
    "lookback.limits.rules, -1",
    "lookback.limits.query-work, 0"
  })
  void wrongSettingIsRefusedByName(String key, String value) {
    assertRefused(builder -> builder.configure(Configuration.fromMap(Map.of(key, value))), key);
  }

  @Test
  @EnabledIfSystemProperty(named = "flink.other", matches = ".+")
  void otherFlinkIsReallyTheOneThatRuns() {
    assertThat(EnvironmentInformation.getVersion()).isEqualTo(System.getProperty("flink.other"));
  }

  @Test
  void wrongSharedRuleIsRefusedByName() {
    assertRefused(
        builder -> builder.sharedRules(Map.of("mine", Rule.of(""))), "shared rule 'mine'");
  }

  private static void assertRefused(UnaryOperator<LookbackSettings.Builder> wrong, String name) {
    assertThatThrownBy(() -> wrong.apply(LookbackSettings.builder()).build())
        .isInstanceOf(IllegalConfigurationException.class)
        .hasMessageStartingWith(name);
  }

  private static <K> Command<K> countAtEnd(K key) {
    return Command.query(key, 0, "q", Query.of("error").withLimit(0).askedAtEnd());
  }

  private static <K> DataStream<TextRecord<K>> text(
      StreamExecutionEnvironment env, TypeInformation<K> keyType, List<TextRecord<K>> records) {
    return env.fromData(records, LookbackTypes.textRecords(keyType));
  }

  private static <K> DataStream<Command<K>> commands(
      StreamExecutionEnvironment env, TypeInformation<K> keyType, List<Command<K>> commands) {
    return env.fromData(commands, LookbackTypes.commands(keyType));
  }
}
