package dev.lookback.jobs.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.jobs.FileForm;
import dev.lookback.jobs.KafkaJobMain;
import dev.lookback.jobs.Main;
import dev.lookback.jobs.config.ConfigLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.flink.api.common.InvalidProgramException;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class KafkaSettingsTest {
  @ParameterizedTest
  @CsvSource({
    "lookback.kafka.starting-offsets, yesterday",
    "lookback.kafka.topics.text, two words",
    "lookback.kafka.properties-file, no-such-file"
  })
  void aWrongSettingIsNamed(String key, String value) {
    assertThatThrownBy(() -> new KafkaSettings(config(key, value)))
        .hasMessageContainingAll(key, value);
  }

  @Test
  void theJobMayNotReadItsOwnResults() {
    assertThatThrownBy(
            () -> new KafkaSettings(config("lookback.kafka.topics.results", "lookback-text")))
        .hasMessageContaining("four different topics");
  }

  @Test
  void propertiesReachKafkaButNotFlink() {
    KafkaJob job = new KafkaJob(config("lookback.kafka.properties.ssl.keystore.key", "private"));
    assertThat(job.kafka().sourceProperties()).containsEntry("ssl.keystore.key", "private");
    assertThat(job.kafka().sinkProperties()).containsEntry("ssl.keystore.key", "private");
    assertThat(job.flinkConfiguration().toMap()).doesNotContainValue("private");
  }

  @Test
  void aSecretThatFlinkWouldShowIsRefused() {
    assertThatThrownBy(
            () ->
                ClusterSubmission.refuseVisibleSecrets(
                    config("lookback.kafka.properties.ssl.keystore.key", "private")))
        .hasMessageContaining("ssl.keystore.key")
        .hasMessageNotContaining("private");
    assertThatCode(
            () ->
                ClusterSubmission.refuseVisibleSecrets(
                    config("lookback.kafka.properties.sasl.jaas.config", "masked")))
        .doesNotThrowAnyException();
  }

  @ParameterizedTest
  @EnumSource
  void everyFormOfAPropertiesFileIsRead(FileForm form, @TempDir Path folder) throws Exception {
    String file = form.write(folder, "client.rack=köln\nacks=all\n");
    assertThat(new KafkaSettings(config("lookback.kafka.properties-file", file)).clientProperties())
        .containsEntry("client.rack", "köln");
  }

  @Test
  void aMisspeltFlagOfASubmissionIsNamedWithoutAStackTrace() {
    assertThatThrownBy(() -> KafkaJobMain.main(new String[] {"--create-topic"}))
        .isInstanceOf(InvalidProgramException.class)
        .hasMessageContainingAll("unknown flag", "--create-topics")
        .satisfies(e -> assertThat(e.getStackTrace()).isEmpty());
  }

  @Test
  void everyExampleInTheShippedConfigurationIsASetting(@TempDir Path folder) throws Exception {
    String uncommented =
        Files.readString(Path.of("../conf/job.yaml")).replace("#lookback.", "lookback.");
    Path file = Files.writeString(folder.resolve("job.yaml"), uncommented);
    assertThat(new ConfigLoader(Main.options(), warning -> {}).read(file.toString()).toMap())
        .containsEntry("lookback.index.policy", "adaptive")
        .containsEntry("lookback.kafka.text.ts-path", "@timestamp");
  }

  /** A savepoint finds each operator's state by its uid, so a changed uid would break restores. */
  @Test
  void theUidsNeverChange() {
    KafkaJob job = new KafkaJob(config("pipeline.auto-generate-uids", "false"));
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(job.flinkConfiguration());
    job.addTo(env);
    assertThat(env.getStreamGraph().getStreamNodes())
        .extracting(node -> node.getTransformationUID())
        .contains(
            "text-source",
            "commands-source",
            "command-history",
            "lookback",
            "results-sink",
            "rejected-sink");
  }

  private static Configuration config(String key, String value) {
    return Configuration.fromMap(Map.of(key, value));
  }
}
