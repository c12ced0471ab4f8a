package dev.lookback.jobs.kafka;

import dev.lookback.Lookback;
import dev.lookback.LookbackOptions;
import dev.lookback.LookbackSettings;
import dev.lookback.LookbackTypes;
import dev.lookback.event.AllKeysCommand;
import dev.lookback.event.AllKeysReply;
import dev.lookback.event.Command;
import dev.lookback.event.Rejection;
import dev.lookback.event.Result;
import dev.lookback.event.TextRecord;
import dev.lookback.jobs.config.JobOptions;
import dev.lookback.jobs.json.EventReader;
import dev.lookback.jobs.json.ReplyJson;
import dev.lookback.jobs.kafka.sink.ResultSink;
import dev.lookback.jobs.kafka.source.Decoder;
import dev.lookback.jobs.kafka.source.TimeRules;
import dev.lookback.jobs.kafka.source.TopicSource;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Either;
import org.apache.flink.util.Collector;
import org.apache.flink.util.TimeUtils;

/**
 * Builds the graph of the Kafka job. Text and commands flow from two topics through the operator,
 * and results and rejections go to two more topics. The replies to commands for all keys have a
 * topic of their own, because every message of the results topic has a key. Savepoints find their
 * state by the uids that are set here, so the uids must not change.
 */
final class KafkaJob {
  private final long submittedAt = System.currentTimeMillis();
  private final Configuration config;
  private final KafkaSettings kafka;
  private final LookbackSettings settings;
  private final List<String> warnings = new ArrayList<>();

  /** Checks the settings, and adds this job's defaults for the Flink settings that are not set. */
  KafkaJob(Configuration config) {
    this.config = defaults();
    this.config.addAll(config);
    kafka = new KafkaSettings(config);
    warnings.addAll(kafka.warnings());
    settings = JobOptions.settings(config, warnings::add).build();
    if (config.get(KafkaOptions.DELIVERY_GUARANTEE) == DeliveryGuarantee.EXACTLY_ONCE) {
      requireTimelyCheckpoints();
    }
  }

  private static Configuration defaults() {
    return new Configuration()
        .set(PipelineOptions.NAME, "lookback")
        .set(PipelineOptions.GENERIC_TYPES, false)
        .set(PipelineOptions.OBJECT_REUSE, true)
        .set(StateBackendOptions.STATE_BACKEND, "rocksdb")
        .set(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ofSeconds(10))
        .set(CheckpointingOptions.INCREMENTAL_CHECKPOINTS, true)
        .set(ExecutionOptions.BUFFER_TIMEOUT, Duration.ofMillis(10));
  }

  /** Returns the warnings about the rules file and the file of Kafka properties. */
  List<String> warnings() {
    return List.copyOf(warnings);
  }

  KafkaSettings kafka() {
    return kafka;
  }

  /**
   * Returns the settings to give to Flink. The Kafka client properties are left out, because they
   * may hold secrets and Flink shows and logs its configuration.
   */
  Configuration flinkConfiguration() {
    Configuration visible = new Configuration(config);
    visible.removeConfig(KafkaOptions.PROPERTIES);
    return visible;
  }

  /** Adds the job to the environment, and returns the operator's output. */
  DataStream<Result<String>> addTo(StreamExecutionEnvironment env) {
    EventReader reader = JobOptions.eventReader(config);
    SingleOutputStreamOperator<TextRecord<String>> text =
        read(env, "text", kafka.textTopic(), kafka.startOfText(), new TextDecoder(reader, config));
    SingleOutputStreamOperator<Tuple2<Either<Command<String>, AllKeysCommand>, Long>> sent =
        read(
            env,
            "commands",
            kafka.commandsTopic(),
            OffsetsInitializer.earliest(),
            new CommandDecoder(reader));
    DataStream<Command<String>> commands =
        sent.flatMap(CommandHistory.forOneKey(submittedAt), LookbackTypes.commands(Types.STRING))
            .name("history")
            .uid("command-history");
    DataStream<AllKeysCommand> forAllKeys =
        sent.flatMap(CommandHistory.forAllKeys(submittedAt), LookbackTypes.allKeysCommands())
            .name("history for all keys")
            .uid("all-keys-history");

    Lookback.Outputs<String> outputs =
        Lookback.keyedBy(Types.STRING)
            .settings(settings)
            .uid("lookback")
            .withUpstreamWatermarks()
            .process(text, commands, forAllKeys);
    DataStream<Result<String>> output = outputs.results();
    DataStream<Result<String>> refusedForAllKeys =
        outputs
            .allKeysReplies()
            .flatMap(
                (AllKeysReply<String> reply, Collector<Result<String>> out) ->
                    ReplyJson.rejection(reply).ifPresent(out::collect),
                LookbackTypes.results(Types.STRING))
            .name("refused for all keys")
            .uid("all-keys-refused")
            .setParallelism(1);
    outputs
        .allKeysReplies()
        .filter(reply -> !(reply instanceof AllKeysReply.Rejected))
        .name("accepted for all keys")
        .uid("all-keys-accepted")
        .setParallelism(1)
        .sinkTo(sink(kafka.allKeysTopic(), ResultMessages.ofReplies(kafka.allKeysTopic()), true))
        .name("all-keys")
        .uid("all-keys-sink")
        .setParallelism(1);

    write(
        output.filter(result -> !(result instanceof Rejection)).name("accepted").uid("accepted"),
        "results",
        kafka.resultsTopic());
    write(
        output
            .filter(result -> result instanceof Rejection)
            .name("refused")
            .uid("refused")
            .union(
                text.getSideOutput(RejectionSplitter.REJECTED),
                sent.getSideOutput(RejectionSplitter.REJECTED),
                refusedForAllKeys),
        "rejected",
        kafka.rejectedTopic());
    return output;
  }

  private <T> SingleOutputStreamOperator<T> read(
      StreamExecutionEnvironment env,
      String name,
      String topic,
      OffsetsInitializer start,
      Decoder<T> decoder) {
    TimeRules rules =
        new TimeRules(
            config.get(LookbackOptions.MAX_OUT_OF_ORDERNESS).toMillis(),
            config.get(LookbackOptions.QUIET_AFTER).toMillis(),
            TimeUnit.MILLISECONDS.convert(config.get(KafkaOptions.MAX_CLOCK_SKEW)));
    TopicSource<T> source =
        new TopicSource<>(topic, kafka.sourceProperties(), start, decoder, rules);
    return env.fromSource(source, WatermarkStrategy.noWatermarks(), name)
        .uid(name + "-source")
        .process(new RejectionSplitter<>(), decoder.eventType())
        .name("well-formed")
        .uid(name + "-splitter");
  }

  private void write(DataStream<Result<String>> results, String name, String topic) {
    results
        .sinkTo(sink(topic, ResultMessages.ofResults(topic), false))
        .name(name)
        .uid(name + "-sink");
  }

  private <T> ResultSink<T> sink(String topic, ResultMessages<T> messages, boolean isOptional) {
    return new ResultSink<>(
        topic,
        kafka.sinkProperties(),
        config.get(KafkaOptions.DELIVERY_GUARANTEE),
        config.get(KafkaOptions.TRANSACTIONAL_ID_PREFIX),
        messages,
        isOptional);
  }

  /** Throws if Kafka would abort the sinks' transactions before a checkpoint commits them. */
  private void requireTimelyCheckpoints() {
    Duration interval =
        ObjectUtils.max(
            config.get(CheckpointingOptions.CHECKPOINTING_INTERVAL),
            config.get(CheckpointingOptions.MIN_PAUSE_BETWEEN_CHECKPOINTS));
    if (config.get(CheckpointingOptions.CHECKPOINTING_INTERVAL).isZero()
        || interval.compareTo(kafka.transactionTimeout()) >= 0) {
      throw new IllegalConfigurationException(
          "no result would be committed: exactly-once delivery needs %s to be above 0, and it and %s to be below the Kafka property transaction.timeout.ms (%s)",
          CheckpointingOptions.CHECKPOINTING_INTERVAL.key(),
          CheckpointingOptions.MIN_PAUSE_BETWEEN_CHECKPOINTS.key(),
          TimeUtils.formatWithHighestUnit(kafka.transactionTimeout()));
    }
  }
}
