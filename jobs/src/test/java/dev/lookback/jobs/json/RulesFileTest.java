package dev.lookback.jobs.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookback.event.Filter;
import dev.lookback.event.Match;
import dev.lookback.event.Rule;
import dev.lookback.jobs.FileForm;
import dev.lookback.jobs.Mangler;
import dev.lookback.jobs.config.CommandCheck;
import dev.lookback.jobs.input.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RulesFileTest {
  private static final String RULES =
      """
      # A comment.
      rules:
        - &first
          id: 7
          pattern: [007, no, 1.10, grüße]
          threshold: 5
          within: 1 min
          labels: {page: true}

        - <<: *first
          id: second
          lookback: no
      """;

  private final CommandCheck check = new CommandCheck(new Configuration());
  private final List<String> warnings = new ArrayList<>();

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  void everyFormGivesTheRulesAsTyped(FileForm form) throws IOException {
    Rule rule =
        Rule.of(Match.pattern("007", "no", "1.10", "grüße"))
            .withThreshold(5)
            .withWithin(Duration.ofMinutes(1))
            .withLabels(Map.of("page", "true"));
    assertThat(read(form.bytes(RULES)))
        .isEqualTo(Map.of("7", rule, "second", rule.withoutLookback()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          rule: []                                | :1: unknown field "rule" in a rules file; did
          ~                                       | expected "rules:"
          - id: a                                 | :1: expected "rules:"
          rules:~- &a {id: a, regex: a}~- {<<: *a} | :3: a second rule has the id "a"
          rules:~- {id: a, treshold: 2}           | did you mean "threshold"
          rules:~- {id: a, threshold: many}       | :2: "threshold" must be a whole number
          rules:~- {pattern: a}                   | :2: "id" is missing
          rules:~- id: a~  id: b                  | :3: "id" is given twice
          rules:~- id: a~  pattern: error: x      | :3: not valid YAML
          rules:~- id: a~  pattern: !important x  | :3: put quotes around
          rules:~- id: a~  none: [a, null]        | :3: "none" must be
          rules:~- id: a~  regex: a~  owner: b    | :4: unknown field "owner" in a rule; the valid
          rules:~- id: a~  regex: a~  within: x   | :4: "within" must be a duration
          rules:~- id: a~  threshold: 0~  regex: a | :3: threshold: must be at least 1
          rules:~- id: a~  filter:~  - field: b~    gtt: 1 | :5: unknown field "gtt"
          rules:~- id: a~  regex: "a\\d"          | :3: not valid YAML at column 13; between double
          rules: [{id: a, regex: a}]~---~rules: [{id: a, regex: b}] | :3: a second rule
          rules:~- id: é                          | :2: not valid UTF-8
          rules:~- {id: a, regex: "("}            | :2: regex
          rules: &a [*a]                          | past the limit
          """)
  void aFaultIsNamedWithItsLine(String yaml, String message) {
    assertThatThrownBy(() -> read(yaml.replace('~', '\n').getBytes(ISO_8859_1)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aBlockLosesItsLastLineBreakAndAllDocumentsLoad() throws IOException {
    String yaml =
        """
        ---
        rules:
          - id: >
              a
            description: |
              two
              lines
            pattern:
              - &one |
                one
              - |+
                kept
            filter:
              field: f
              equals: >
                folded
                value
            within: |
              1h30m
        ---
        # Nothing here.
        ---
        rules: [{id: b, pattern: "\\n"}]
        """;

    Match match =
        Match.pattern("one", "kept\n").withFilter(Filter.field("f").equalTo("folded value"));
    assertThat(read(yaml.getBytes(UTF_8)))
        .isEqualTo(
            Map.of(
                "a",
                Rule.of(match).withDescription("two\nlines").withWithin(Duration.ofMinutes(90)),
                "b",
                Rule.of("\n")));
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '`',
      textBlock =
          """
          cooldown: 300              ¦ 4 ¦ 300 milliseconds
          all: "\\bword"             ¦ 4 ¦ single quotes
          none: "CORP\\nancy"        ¦ 4 ¦ single quotes
          all:~  - ok~  - issue #12  ¦ 6 ¦ reads this as "issue"
          all:~  - ok~  - a\u00a0b   ¦ 6 ¦ no-break space
          all:~    -one~    -two     ¦ 4 ¦ one value over several lines
          regex: |~    a|~    b      ¦ 4 ¦ write it on one line
          none: #debug               ¦ 4 ¦ has no value
          all: "\\tat " # a comment  ¦ 0 ¦
          all: 'issue #12'           ¦ 0 ¦
          all: word # a comment      ¦ 0 ¦
          """)
  void whatYamlReadsOtherwiseThanMeantGetsOneWarningAtItsLine(
      String field, int line, String expected) throws IOException {
    read(("rules:\n- id: r😀\n  pattern: x\n  " + field.replace('~', '\n')).getBytes(UTF_8));

    assertThat(warnings)
        .hasSize(line == 0 ? 0 : 1)
        .allSatisfy(
            warning ->
                assertThat(warning).contains("rules.yaml:" + line + ": warning: ", expected));
  }

  @Test
  void aBlockOfSeveralLinesIsPointedOutAsOneLiteral() throws IOException {
    read(
        "rules:\n- id: a\n  pattern: |\n    lost\n    reset\n  all: >\n    b\n    c\n"
            .getBytes(UTF_8));

    assertThat(warnings).hasSize(2).allMatch(warning -> warning.contains("one text to find"));
  }

  @Test
  void absurdNestingIsRefused() {
    assertThatThrownBy(() -> read("[".repeat(100_000).getBytes(UTF_8)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("Depth");
  }

  @Test
  void mangledFilesGiveRulesOrAMessage() throws IOException {
    Random random = new Random(5);
    int accepted = 0;
    for (int round = 0; round < 1500; round++) {
      try {
        accepted += read(Mangler.mangle(RULES.getBytes(UTF_8), random)).isEmpty() ? 0 : 1;
      } catch (BadInputException e) {
        assertThat(e).hasMessageStartingWith(folder.toString());
      }
    }
    assertThat(accepted).isBetween(30, 750);
  }

  private Map<String, Rule> read(byte[] yaml) throws IOException {
    return RulesFile.read(
        Files.write(folder.resolve("rules.yaml"), yaml).toString(),
        rule -> {
          check.check(rule);
          return check.warnings(rule);
        },
        warnings::add);
  }
}
