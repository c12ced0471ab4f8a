package dev.lookback;

import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Command;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.state.StreamKind;
import dev.lookback.state.StreamType;
import dev.lookback.state.value.ReplyPart;
import dev.lookback.stream.AllKeysSequencer;
import dev.lookback.stream.QuietWatermarks;
import dev.lookback.stream.ReplySum;
import java.time.Duration;
import java.util.Objects;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.eventtime.SerializableTimestampAssigner;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.transformations.TwoInputTransformation;
import org.apache.flink.util.OutputTag;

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
    LookbackSettings merged = settingsFor(text);
    return timed(text, "text", merged, (record, previous) -> record.timestamp())
        .connect(timed(commands, "commands", merged, (command, previous) -> command.timestamp()))
        .keyBy(TextRecord::key, Command::key, keyType)
        .transform(
            uid,
            LookbackTypes.results(keyType),
            new LookbackOperator<>(new LookbackFunction<>(keyType, merged)))
        .uid(uid);
  }

  /**
   * Connects the text, the commands for single keys and the commands for all keys to the operator.
   * A job that has used {@link #process(DataStream, DataStream)} can change to this method and keep
   * its state.
   *
   * @throws IllegalArgumentException unless {@code commands} has the type {@link
   *     LookbackTypes#commands}
   * @throws org.apache.flink.configuration.IllegalConfigurationException if a setting is wrong or
   *     the job runs in BATCH mode
   */
  @SuppressWarnings("unchecked") // The operator tells the two kinds of command apart.
  public Outputs<K> process(
      DataStream<TextRecord<K>> text,
      DataStream<Command<K>> commands,
      DataStream<AllKeysCommand> forAllKeys) {
    LookbackSettings merged = settingsFor(text);
    TypeInformation<Command<K>> commandType = LookbackTypes.commands(keyType);
    KeySelector<TextRecord<K>, K> keyOfRecord = TextRecord::key;
    KeySelector<Command<K>, K> keyOfCommand = Command::key;
    if (!commands.getType().equals(commandType)) {
      throw new IllegalArgumentException(
          "the stream of commands must have the type LookbackTypes.commands(keyType), not "
              + commands.getType());
    }
    DataStream<TextRecord<K>> first =
        timed(text, "text", merged, (record, previous) -> record.timestamp())
            .keyBy(keyOfRecord, keyType);

    // No operator is chained to the other two inputs, or Flink would refuse the events in flight in
    // an unaligned checkpoint of a job without the third.
    DataStream<?> numbered =
        named(
                timed(forAllKeys, "all-keys", merged, (command, previous) -> command.timestamp())
                    .global()
                    .transform(
                        "",
                        new StreamType<K, Object>(StreamKind.COMMANDS, keyType),
                        new AllKeysSequencer(
                            merged.value(LookbackOptions.ORDER) == Order.EVENT_TIME)),
                "-all-keys-order")
            .forceNonParallel();
    DataStream<Command<K>> second =
        timed(commands, "commands", merged, (command, previous) -> command.timestamp())
            .keyBy(keyOfCommand, keyType)
            .union((DataStream<Command<K>>) numbered.broadcast());

    // Flink's API keys an input wholly or not at all, so the keys are set on the transformation.
    LookbackFunction<K> function = new LookbackFunction<>(keyType, merged);
    SingleOutputStreamOperator<Result<K>> results =
        first
            .connect(second)
            .transform(uid, LookbackTypes.results(keyType), new LookbackOperator<>(function))
            .uid(uid);
    TwoInputTransformation<TextRecord<K>, Command<K>, ?> operator =
        (TwoInputTransformation<TextRecord<K>, Command<K>, ?>) results.getTransformation();
    operator.setStateKeySelectors(keyOfRecord, keyOfCommand);
    operator.setStateKeyType(keyType);

    OutputTag<ReplyPart<K>> parts = function.replyParts();
    return new Outputs<>(
        results,
        named(
                results
                    .getSideOutput(parts)
                    .global()
                    .flatMap(
                        new ReplySum<>(parts.getTypeInfo()), LookbackTypes.allKeysReplies(keyType)),
                "-all-keys-sum")
            .forceNonParallel());
  }

  /**
   * The output of an operator that takes commands for all keys.
   *
   * @param <K> the type of the key
   * @param results each key's results, also those of commands for all keys
   * @param allKeysReplies the reply to each command for all keys
   */
  public record Outputs<K>(
      SingleOutputStreamOperator<Result<K>> results, DataStream<AllKeysReply<K>> allKeysReplies) {}

  private LookbackSettings settingsFor(DataStream<?> input) {
    ReadableConfig job = input.getExecutionEnvironment().getConfiguration();
    if (job.get(ExecutionOptions.RUNTIME_MODE) == RuntimeExecutionMode.BATCH) {
      throw LookbackFunction.batchModeRefused();
    }
    return settings.over(job);
  }

  private <T> SingleOutputStreamOperator<T> named(
      SingleOutputStreamOperator<T> operator, String suffix) {
    return operator.uid(uid + suffix).name(uid + suffix);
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
