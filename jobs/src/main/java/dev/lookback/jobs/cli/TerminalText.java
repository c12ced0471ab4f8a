package dev.lookback.jobs.cli;

import dev.lookback.bytes.LosslessUtf8;
import java.util.HexFormat;

/**
 * Prepares untrusted text for display. It escapes control characters, so that a log line cannot
 * send commands to the terminal, and adds colour if that is wanted.
 */
public final class TerminalText {
  /** Safe for a terminal, without colour. */
  public static final TerminalText PLAIN = new TerminalText(Escaping.TERMINAL, false);

  private final Escaping escaping;
  private final boolean coloured;

  /** Which characters are replaced by an escape such as {@code \x1b}. */
  public enum Escaping {
    /** None. */
    NONE,
    /** The control characters that could act on a terminal at the far end of a pipe. */
    PIPE,
    /**
     * Those of {@link #PIPE}, and also what a terminal cannot show: NUL, form feed, and bytes that
     * are not UTF-8.
     */
    TERMINAL
  }

  /** The role of a piece of output, which decides its colour. The colours are those of grep. */
  public enum Style {
    HIT("1;31"),
    NAME("35"),
    NUMBER("32"),
    HEADING("1");

    private final String code;

    Style(String code) {
      this.code = code;
    }
  }

  TerminalText(Escaping escaping, boolean coloured) {
    this.escaping = escaping;
    this.coloured = coloured;
  }

  /** Returns whether styles are shown, or ignored. */
  public boolean isColoured() {
    return coloured;
  }

  /** Returns the text with its control characters escaped, line breaks included. */
  public String text(String text) {
    StringBuilder safe = new StringBuilder();
    int done = 0;
    for (int at = 0; at < text.length(); ) {
      int c = text.codePointAt(at);
      if (isEscaped(c)) {
        safe.append(text, done, at).append("\\x").append(HexFormat.of().toHexDigits((byte) c));
        done = at + 1;
      }
      at += Character.charCount(c);
    }
    return done == 0 ? text : safe + text.substring(done);
  }

  /** Returns the escaped text, in the given style if colour is on. */
  public String text(String text, Style style) {
    return coloured ? "\033[" + style.code + "m" + text(text) + "\033[m" : text(text);
  }

  private boolean isEscaped(int c) {
    if (escaping == Escaping.NONE || c == '\t') {
      return false;
    }
    if (c == 0 || c == '\f' || LosslessUtf8.escapedByte(c) >= 0) {
      return escaping == Escaping.TERMINAL;
    }
    return Character.isISOControl(c);
  }
}
