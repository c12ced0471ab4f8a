package dev.lookback.jobs.cli;

import dev.lookback.bytes.LosslessUtf8;
import java.util.HexFormat;

/** Makes anyone's text safe to show, and colours it where that is wanted. */
public final class TerminalText {
  /** Safe for a terminal, without colour. */
  public static final TerminalText PLAIN = new TerminalText(Escaping.TERMINAL, false);

  private final Escaping escaping;
  private final boolean coloured;

  /** Which characters are spelled out as {@code \x1b}. */
  public enum Escaping {
    /** None. */
    NONE,
    /** Those that could drive a terminal at the end of a pipe. */
    PIPE,
    /** Also those that a terminal cannot show: NUL, and bytes that are not UTF-8. */
    TERMINAL
  }

  /** What a piece of output is. The colours are grep's. */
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

  /** Returns whether styles show. */
  public boolean isColoured() {
    return coloured;
  }

  /** Returns the text on one line, with control characters spelled out. */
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

  /** Returns {@link #text} in a style. */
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
