package dev.lookback.jobs.cli;

import dev.lookback.jobs.cli.TerminalText.Escaping;
import picocli.CommandLine.Option;

/** The flags that say how results are printed. */
public final class OutputFlags {
  enum When {
    AUTO,
    ALWAYS,
    NEVER
  }

  @Option(names = "--json", description = "Print results as JSON Lines.")
  private boolean json;

  @Option(
      names = "--color",
      paramLabel = "WHEN",
      description = "Highlight hits: auto (on a terminal), always or never.")
  private When color = When.AUTO;

  @Option(names = "--raw", description = "Print control characters as they are, not as \\x1b.")
  private boolean raw;

  /** Returns whether results are wanted as JSON. */
  public boolean json() {
    return json;
  }

  /** Returns the escaping and colouring to use for the console's standard output. */
  public TerminalText terminalText(Console console) {
    boolean colourAllowed =
        System.getenv().getOrDefault("NO_COLOR", "").isEmpty()
            && !"dumb".equals(System.getenv("TERM"));
    Escaping safe = console.isTerminal() ? Escaping.TERMINAL : Escaping.PIPE;
    return new TerminalText(
        raw ? Escaping.NONE : safe,
        color == When.ALWAYS || (color == When.AUTO && console.isTerminal() && colourAllowed));
  }
}
