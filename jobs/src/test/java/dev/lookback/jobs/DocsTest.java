package dev.lookback.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Checks that the examples and the table of settings in docs/ agree with the code. */
class DocsTest {
  private static final Path DOCS = Path.of("../docs");
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * Matches a fenced block of events or results. Any words after "events" on the opening line are
   * flags for {@code lookback replay}.
   */
  private static final Pattern BLOCK =
      Pattern.compile("(?ms)^```jsonl (events|results)([^\\n]*)\\n(.*?)^```");

  private static final Pattern SETTING =
      Pattern.compile("(?m)^\\| `(lookback\\.[^`]+)` +\\| *(?:`([^`]*)`)?[^|]*\\|");

  @TestFactory
  List<DynamicTest> everyBlockOfEventsGivesTheResultsAfterIt() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    try (Stream<Path> files = Files.list(DOCS)) {
      for (Path page : files.filter(file -> file.toString().endsWith(".md")).sorted().toList()) {
        Matcher block = BLOCK.matcher(Files.readString(page));
        for (int number = 1; block.find(); number++) {
          String name = page.getFileName() + ", example " + number;
          assertThat(block.group(1)).as(name).isEqualTo("events");
          Object[] args = ("replay" + block.group(2) + " -").split(" +");
          String events = block.group(3);
          assertThat(block.find() ? block.group(1) : "nothing").as(name).isEqualTo("results");
          List<JsonNode> results = parse(block.group(3));
          tests.add(
              DynamicTest.dynamicTest(
                  name,
                  () ->
                      assertThat(parse(CliRun.withInput(events, args).out()))
                          .as(name)
                          .isEqualTo(results)));
        }
      }
    }
    assertThat(tests).isNotEmpty();
    return tests;
  }

  @Test
  void everySettingIsListedWithItsDefault() throws IOException {
    Map<String, String> listed = new TreeMap<>();
    SETTING
        .matcher(Files.readString(DOCS.resolve("settings.md")))
        .results()
        .forEach(row -> listed.put(row.group(1), row.group(2)));
    assertThat(listed.keySet())
        .containsExactlyInAnyOrderElementsOf(
            Main.options().stream().map(ConfigOption::key).toList());
    for (ConfigOption<?> option : Main.options()) {
      String value = listed.get(option.key());
      Object documented =
          value == null ? null : Configuration.fromMap(Map.of(option.key(), value)).get(option);
      Object actual = Map.of().equals(option.defaultValue()) ? null : option.defaultValue();
      assertThat(documented).as(option.key()).isEqualTo(actual);
    }
  }

  private static List<JsonNode> parse(String json) throws IOException {
    return JSON.readerFor(JsonNode.class).<JsonNode>readValues(json).readAll();
  }
}
