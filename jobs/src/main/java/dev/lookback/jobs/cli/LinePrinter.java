package dev.lookback.jobs.cli;

import dev.lookback.bytes.LosslessUtf8;
import dev.lookback.jobs.cli.TerminalText.Style;
import java.util.BitSet;
import java.util.function.BiFunction;

/**
 * Prints lines as grep does: {@code name:number:text} for a match, {@code name-number-text} for
 * context, and {@code --} between groups.
 */
public final class LinePrinter {
  private final Console console;
  private final TerminalText terminal;
  private final LineStyle style;
  private String name = "";
  private long latestRecord;

  /** Creates a printer. It separates groups only if the style has context. */
  public LinePrinter(Console console, TerminalText terminal, LineStyle style) {
    this.console = console;
    this.terminal = terminal;
    this.style = style;
  }

  /**
   * Returns a text escaped for display, with its hits highlighted.
   *
   * @param length the length of the text
   * @param hits the positions to highlight
   * @param range returns the text from one position up to, but not including, another
   */
  public static String paint(
      int length, BitSet hits, BiFunction<Integer, Integer, String> range, TerminalText terminal) {
    StringBuilder painted = new StringBuilder();
    int done = 0;
    for (int start = hits.nextSetBit(0); start >= 0; start = hits.nextSetBit(done)) {
      painted.append(terminal.text(range.apply(done, start)));
      done = hits.nextClearBit(start);
      painted.append(terminal.text(range.apply(start, done), Style.HIT));
    }
    return painted.append(terminal.text(range.apply(done, length))).toString();
  }

  /** Starts a record of the named file or key, and prints {@code --} if it starts a new group. */
  public void begin(String name, long record) {
    boolean follows = name.equals(this.name) && record == latestRecord + 1;
    if (style.hasContext() && latestRecord > 0 && !follows) {
      console.println("--");
    }
    this.name = name;
    latestRecord = record;
  }

  /** Prints one line of the current record. The text must already be escaped and highlighted. */
  public void print(long number, boolean matches, String painted) {
    char separator = matches ? ':' : '-';
    console.println(
        LosslessUtf8.encode(
            (style.showsName() ? terminal.text(name, Style.NAME) + separator : "")
                + terminal.text(Long.toString(number), Style.NUMBER)
                + separator
                + painted));
  }
}
