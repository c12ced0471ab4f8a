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
 * The entry point: adds the Lookback operator to a job, and sets up its types, uid and watermarks.
 *
 * <pre>{@code
 * DataStream<Result<String>> results = Lookback.keyedBy(Types.STRING).process(text, commands);
 * }</pre>
 *
 * <p>Instances are immutable: each method that sets something returns a new one.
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

  /**
   * Starts a definition for keys of this type. Each key is a tenant with its own text and rules.
   */
  public static <K> Lookback<K> keyedBy(TypeInformation<K> keyType) {
    return new Lookback<>(keyType, LookbackSettings.builder().build(), "lookback", true);
  }

  /** Sets the operator's settings. Any that they leave unset come from the job's configuration. */
  public Lookback<K> settings(LookbackSettings settings) {
    return new Lookback<>(keyType, settings, uid, assignsWatermarks);
  }

  /**
   * Sets the uid that identifies the operator's state in savepoints; {@code lookback} by default.
   */
  public Lookback<K> uid(String uid) {
    return new Lookback<>(keyType, settings, uid, assignsWatermarks);
  }

  /**
   * Uses the watermarks that both inputs already carry instead of assigning new ones. They must be
   * based on the events' own timestamps. Prefer this for a partitioned source, because only the
   * source knows how far each partition has been read.
   */
  public Lookback<K> withUpstreamWatermarks() {
    return new Lookback<>(keyType, settings, uid, false);
  }

  /**
   * Connects the text and the commands to the operator, and returns its output.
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

  /** Assigns timestamps and watermarks to an input, unless the caller supplies them. */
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
