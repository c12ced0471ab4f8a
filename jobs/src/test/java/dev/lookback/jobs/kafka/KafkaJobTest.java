package dev.lookback.jobs.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KafkaJobTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "execution.checkpointing.interval=15min",
        "execution.checkpointing.interval=0ms",
        "execution.checkpointing.min-pause=1h",
        "lookback.kafka.properties.transaction.timeout.ms=5000"
      })
  void settingsUnderWhichNoResultIsCommittedAreRefused(String setting) {
    Configuration config =
        Configuration.fromMap(Map.of(setting.split("=")[0], setting.split("=")[1]));
    assertThatThrownBy(() -> new KafkaJob(config))
        .isInstanceOf(IllegalConfigurationException.class)
        .hasMessageContaining("no result would be committed");
    config.set(KafkaOptions.DELIVERY_GUARANTEE, DeliveryGuarantee.AT_LEAST_ONCE);
    assertThat(new KafkaJob(config).kafka().textTopic()).isEqualTo("lookback-text");
  }

  @Test
  void aClusterKeepsTheCheckpointOfAFailedJobUnlessToldOtherwise() {
    Configuration config =
        new Configuration().set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, "file:///checkpoints");
    ClusterSubmission.keepCheckpointOfFailedJob(config);
    assertThat(config.get(CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION))
        .isEqualTo(ExternalizedCheckpointRetention.DELETE_ON_CANCELLATION);
    config.set(
        CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
        ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
    ClusterSubmission.keepCheckpointOfFailedJob(config);
    assertThat(config.get(CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION))
        .isEqualTo(ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
  }

  @Test
  void theKubernetesExampleIsPinnedAndTakesCheckpoints() throws IOException {
    String flink = EnvironmentInformation.getVersion();
    assertThat(Files.readString(Path.of("../conf/flink-deployment.yaml")))
        .contains(
            "flink:" + flink + "-java17",
            "flink-s3-fs-presto-" + flink + ".jar",
            "execution.checkpointing.interval:");
  }
}
