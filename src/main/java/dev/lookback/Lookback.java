package dev.lookback;

import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import java.time.Duration;
import java.util.Objects;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.eventtime.SerializableTimestampAssigner;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/**
 * Adds the operator to a job, with its types, uid and watermarks.
 *
 * <pre>{@code
 * DataStream<Result<String>> results = Lookback.keyedBy(Types.STRING).process(text, commands);
 * }</pre>
 *
 * <p>Instances are immutable: each method returns a new one.
 *
 * @param <K> the type of the key
 */
public final class Lookback<K> {
  private final TypeInformation<K> keyType;
  private final LookbackSettings settings;
  private final String uid;
  private final boolean assignsWatermarks;

  private Lookback(
      TypeInformation<K> keyType,
      LookbackSettings settings,
      String uid,
      boolean assignsWatermarks) {
    this.keyType = Objects.requireNonNull(keyType, "keyType");
    this.settings = Objects.requireNonNull(settings, "settings");
    this.uid = Objects.requireNonNull(uid, "uid");
    this.assignsWatermarks = assignsWatermarks;
  }

  /** Begins with the type of the key, the tenant. */
  public static <K> Lookback<K> keyedBy(TypeInformation<K> keyType) {
    return new Lookback<>(keyType, LookbackSettings.builder().build(), "lookback", true);
  }

  /** Gives settings. Those that they leave unset come from the job's configuration. */
  public Lookback<K> settings(LookbackSettings settings) {
    return new Lookback<>(keyType, settings, uid, assignsWatermarks);
  }

  /** Names the operator's state in savepoints; {@code lookback} by default. */
  public Lookback<K> uid(String uid) {
    return new Lookback<>(keyType, settings, uid, assignsWatermarks);
  }

  /**
   * Uses the watermarks that both inputs already carry, which must follow the events' own
   * timestamps. Prefer this for a source with partitions, which alone knows how far each is read.
   */
  public Lookback<K> withUpstreamWatermarks() {
    return new Lookback<>(keyType, settings, uid, false);
  }

  /**
   * Joins the two streams.
   *
   * @return answers, alerts, acknowledgements, rule lists and rejections
   * @throws org.apache.flink.configuration.IllegalConfigurationException if a setting is wrong or
   *     the job runs in BATCH mode
   */
  public SingleOutputStreamOperator<Result<K>> process(
      DataStream<TextRecord<K>> text, DataStream<Command<K>> commands) {
    ReadableConfig job = text.getExecutionEnvironment().getConfiguration();
    if (job.get(ExecutionOptions.RUNTIME_MODE) == RuntimeExecutionMode.BATCH) {
      throw LookbackFunction.batchModeRefused();
    }
    LookbackSettings merged = settings.over(job);
    return timed(text, "text", merged, (record, previous) -> record.timestamp())
        .connect(timed(commands, "commands", merged, (command, previous) -> command.timestamp()))
        .keyBy(TextRecord::key, Command::key, keyType)
        .transform(
            uid,
            LookbackTypes.results(keyType),
            new LookbackOperator<>(new LookbackFunction<>(keyType, merged)))
        .uid(uid);
  }

  private <T> DataStream<T> timed(
      DataStream<T> input,
      String name,
      LookbackSettings merged,
      SerializableTimestampAssigner<T> timestamps) {
    if (!assignsWatermarks) {
      return input;
    }
    Duration disorder = merged.value(LookbackOptions.MAX_OUT_OF_ORDERNESS);
    Duration quietAfter = merged.value(LookbackOptions.QUIET_AFTER);
    WatermarkStrategy<T> strategy =
        context ->
            new QuietWatermarks<>(
                disorder, quietAfter, context.getInputActivityClock(), System::currentTimeMillis);
    String id = uid + "-" + name + "-watermarks";
    return input
        .assignTimestampsAndWatermarks(strategy.withTimestampAssigner(timestamps))
        .uid(id)
        .name(id);
  }
}
