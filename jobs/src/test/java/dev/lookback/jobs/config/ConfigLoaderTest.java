package dev.lookback.jobs.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.LookbackOptions;
import dev.lookback.jobs.FileForm;
import dev.lookback.jobs.Main;
import dev.lookback.jobs.cli.SettingsFlags;
import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.kafka.KafkaOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.PipelineOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class ConfigLoaderTest {
  private static final ConfigLoader LOADER = new ConfigLoader(Main.options(), warning -> {});
  private static final String SETTINGS =
      """
      lookback.window: 2mb
      lookback:
        delay: 64
        limits: {record: 1kb}
        rules.file: rules.yaml
        kafka.properties-file: secrets

      pipeline.jars: ["a, b", it's]
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  void everyFormGivesFlatAndNestedKeys(FileForm form) throws IOException {
    Configuration config = LOADER.read(form.write(folder, SETTINGS));
    assertThat(config.get(LookbackOptions.WINDOW)).isEqualTo(MemorySize.parse("2mb"));
    assertThat(config.get(LookbackOptions.DELAY).getBytes()).isEqualTo(64);
    assertThat(config.get(LookbackOptions.MAX_RECORD).getBytes()).isEqualTo(1024);
    assertThat(config.get(PipelineOptions.JARS)).containsExactly("a, b", "it's");
    assertThat(config.get(JobOptions.RULES_FILE)).isEqualTo(folder + "/rules.yaml");
    assertThat(config.get(KafkaOptions.PROPERTIES_FILE)).isEqualTo(folder + "/secrets");
  }

  @Test
  void flagsOverridePropertiesWhichOverrideTheFile() throws IOException {
    String file = FileForm.CLEAN.write(folder, SETTINGS);
    String[] args = {
      "--window", "5", "-Dlookback.window=6", "-D", "lookback.delay=7", "--config", file
    };
    Configuration config =
        CommandLine.populateCommand(new SettingsFlags.ForJob(), args).load(LOADER);
    assertThat(config.get(LookbackOptions.WINDOW).getBytes()).isEqualTo(5);
    assertThat(config.get(LookbackOptions.DELAY).getBytes()).isEqualTo(7);
    assertThat(config.get(LookbackOptions.MAX_RECORD).getBytes()).isEqualTo(1024);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          lookback.windw: 1                           | :1: unknown setting "lookback.windw"; did you mean "lookback.window"?
          loopback.window: 1                          | did you mean "lookback.window"?
          index.policy: eager                         | did you mean "lookback.index.policy"?
          a: b~lookback.window: big                   | :2: Could not parse value 'big' for key 'lookback.window'
          lookback.window: 1~lookback: {window: 2}    | :2: "lookback.window" is given twice
          lookback.window=1                           | expected settings
          """)
  void aFaultIsNamed(String yaml, String message) {
    assertThatThrownBy(() -> LOADER.read(FileForm.CLEAN.write(folder, yaml.replace('~', '\n'))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"hunter2\" x", "*hunter2", "!hunter2!x y"})
  void brokenYamlIsNotQuoted(String value) {
    assertThatThrownBy(() -> LOADER.read(FileForm.CLEAN.write(folder, "password: " + value)))
        .hasMessageContaining(":1: not valid YAML")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aDurationIsSpelledAsInARuleAndABareNumberGetsAWarning() {
    List<String> warnings = new ArrayList<>();
    Configuration config =
        Configuration.fromMap(
            Map.of("lookback.idle-timeout", "1h30m", "lookback.quiet-after", "30"));

    new ConfigLoader(Main.options(), warnings::add).check(config);

    assertThat(config.get(LookbackOptions.IDLE_TIMEOUT)).hasMinutes(90);
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("lookback.quiet-after: 30 has no unit");
  }
}
