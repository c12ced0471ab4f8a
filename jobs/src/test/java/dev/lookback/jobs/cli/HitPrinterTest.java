package dev.lookback.jobs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookback.event.Hit;
import dev.lookback.event.Match;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class HitPrinterTest {
  @Test
  void eachRecordIsPrintedOnceAmongItsNeighbours() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Console console = new Console(InputStream.nullInputStream(), out, out, true, true);
    List<Hit> hits =
        List.of(
            new Hit(2, 1, 0, 2, "xx", List.of("a"), List.of("x\033")),
            new Hit(3, 1, 0, 2, "xx", List.of("a"), List.of("x\033")),
            new Hit(5, 1, 0, 3, "x\033", List.of("xx"), List.of("b")),
            new Hit(30, 1, 0, 9, "x", List.of("c"), List.of()));
    HitPrinter.print(
        console, TerminalText.PLAIN, "k", Match.pattern("x"), hits, new LineStyle(1, 1, true));
    console.flush();
    assertThat(out.toString(UTF_8).lines())
        .containsExactly("k-1-a", "k:2:xx", "k:3:x\\x1b", "k-4-b", "--", "k-8-c", "k:9:x");
  }

  @Test
  void aTerminalGetsColourAndNoControlCharacter() {
    TerminalText terminal = new TerminalText(TerminalText.Escaping.TERMINAL, true);
    assertThat(
            HitPrinter.highlight(
                terminal, Match.pattern("a.").ignoringCase(), "ab A.\0\u009b\t\udcff"))
        .isEqualTo("ab \033[1;31mA.\033[m\\x00\\x9b\t\\xff");
  }
}
