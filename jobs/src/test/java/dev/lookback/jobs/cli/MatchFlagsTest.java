package dev.lookback.jobs.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Match;
import dev.lookback.jobs.FileForm;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import picocli.CommandLine;

class MatchFlagsTest {
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();

  @ParameterizedTest
  @EnumSource
  void everyFormOfPatternFileGivesThePatternsAsTyped(FileForm form) throws IOException {
    Console console = console(form.bytes("# no comment\n\n \t\n grüße\n"));
    assertThat(flags("-f", "-", "-e", "first").any(List.of(), console))
        .isEqualTo(Match.pattern("first", "# no comment", " grüße"));
    assertThat(err.size()).isZero();
  }

  @Test
  void spacesThatCannotBeSeenArePointedOut() {
    for (String pattern : List.of("a ", "a\u00a0b")) {
      err.reset();
      Console console = console(("x\n" + pattern).getBytes(UTF_8));
      assertThat(flags("-f", "-").any(List.of(), console)).isEqualTo(Match.pattern("x", pattern));
      assertThat(err.toString(UTF_8)).contains("-:2: a trailing or no-break space");
    }
  }

  @Test
  void theEncodingAppliesToPatternsThatAreNotUtf8() {
    Console console = console("f\374r\nf\303\274r".getBytes(ISO_8859_1));
    assertThat(flags("-f", "-").each(new ArrayList<>(), console, ISO_8859_1))
        .containsExactly(Match.pattern("für"), Match.pattern("für"));
  }

  @Test
  void severalRegexesAreAlternatives() {
    assertThat(flags("-Ei", "-e", "a|b", "-e", "c").any(List.of(), console(new byte[0])))
        .isEqualTo(Match.regex("(?:a|b)|(?:c)").ignoringCase());
  }

  private static MatchFlags flags(String... args) {
    return CommandLine.populateCommand(new MatchFlags(), args);
  }

  private Console console(byte[] input) {
    return new Console(new ByteArrayInputStream(input), err, err, false, false);
  }
}
