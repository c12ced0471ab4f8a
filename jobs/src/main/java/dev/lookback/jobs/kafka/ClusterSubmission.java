package dev.lookback.jobs.kafka;

import dev.lookback.jobs.cli.Program;
import dev.lookback.jobs.cli.TerminalText;
import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.input.BadInputException;
import java.util.Map;
import org.apache.flink.api.common.InvalidProgramException;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;

/** Submits the Kafka job to the cluster that {@code flink run} or application mode provides. */
public final class ClusterSubmission {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterSubmission.class);

  private ClusterSubmission() {}

  /**
   * Submits the job. Settings from the arguments override those of the cluster.
   *
   * <p>This method contacts Kafka only if it is asked to create the topics. In application mode it
   * runs again when the JobManager restarts, and a failed check during an outage of Kafka would
   * lose the job.
   */
  public static void submit(ConfigLoader loader, String... args) throws Exception {
    try {
      parseAndSubmit(loader, args);
    } catch (CommandLine.ParameterException e) {
      throw refusal(Program.explain(e));
    } catch (BadInputException | IllegalConfigurationException e) {
      throw refusal(String.valueOf(e.getMessage()));
    }
  }

  /** Shows a warning to whoever runs {@code flink run}, and in application mode in the log. */
  public static void warn(String message) {
    String safe = TerminalText.PLAIN.text(message);
    LOG.warn("{}", safe);
    System.err.println("lookback: " + safe);
  }

  /**
   * Returns an exception that Flink's command line shows as a plain message. For this exception
   * type Flink prints only the message and the exception's own stack frames, so the frames are
   * removed.
   */
  private static InvalidProgramException refusal(String message) {
    InvalidProgramException refusal = new InvalidProgramException(message);
    refusal.setStackTrace(new StackTraceElement[0]);
    return refusal;
  }

  private static void parseAndSubmit(ConfigLoader loader, String... args) throws Exception {
    JobFlags flags = new JobFlags();
    new CommandLine(flags)
        .setCommandName("lookback run")
        .setOverwrittenOptionsAllowed(true)
        .setExpandAtFiles(false)
        .parseArgs(args);
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    Configuration config = Configuration.fromMap(env.getConfiguration().toMap());
    loader.check(config);
    refuseVisibleSecrets(config);
    config.addAll(flags.load(loader));
    keepCheckpointOfFailedJob(config);
    KafkaJob job = new KafkaJob(config);
    job.warnings().forEach(ClusterSubmission::warn);
    if (flags.createTopics) {
      Topics.create(job.kafka());
      Topics.riskToRules(job.kafka()).ifPresent(LOG::warn);
    }
    env.configure(job.flinkConfiguration());
    job.addTo(env);
    env.execute();
  }

  /**
   * Without this, Flink would delete the checkpoints of a job that ends on an incurable failure.
   */
  static void keepCheckpointOfFailedJob(Configuration config) {
    if (config.contains(CheckpointingOptions.CHECKPOINTS_DIRECTORY)
        && !config.contains(CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION)) {
      config.set(
          CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
          ExternalizedCheckpointRetention.DELETE_ON_CANCELLATION);
    }
  }

  /**
   * Throws if the cluster's configuration holds a Kafka secret that Flink would show. Flink writes
   * its configuration to its logs and web UI, and masks only the values whose keys contain certain
   * words.
   */
  static void refuseVisibleSecrets(Configuration cluster) {
    Map<String, ConfigDef.ConfigKey> known = ProducerConfig.configDef().configKeys();
    cluster
        .getOptional(KafkaOptions.PROPERTIES)
        .orElse(Map.of())
        .forEach(
            (name, value) -> {
              ConfigDef.ConfigKey property = known.get(name);
              boolean secret =
                  property != null
                      && property.type == ConfigDef.Type.PASSWORD
                      && !name.contains("certificate")
                      && !value.startsWith("${");
              boolean masked =
                  cluster.containsKey(KafkaOptions.PROPERTIES.key() + "." + name)
                      && GlobalConfiguration.isSensitive(name);
              if (secret && !masked) {
                throw new IllegalConfigurationException(
                    "Flink shows the Kafka property %s in its logs and web UI; move it to %s",
                    name, KafkaOptions.PROPERTIES_FILE.key());
              }
            });
  }
}
