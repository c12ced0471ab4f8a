package dev.lookback.jobs;

import dev.lookback.jobs.config.ConfigLoader;
import dev.lookback.jobs.kafka.ClusterSubmission;

/**
 * The entry point of {@code lookback-kafka-job.jar}. It takes the flags of {@code lookback run}.
 */
public final class KafkaJobMain {
  private KafkaJobMain() {}

  /** Submits the Kafka job to the surrounding Flink cluster. */
  public static void main(String[] args) throws Exception {
    ClusterSubmission.submit(new ConfigLoader(Main.options(), ClusterSubmission::warn), args);
  }
}
