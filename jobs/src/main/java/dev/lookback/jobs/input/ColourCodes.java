package dev.lookback.jobs.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;

/** Removes the terminal codes with which loggers colour their output. */
public final class ColourCodes {
  private static final byte ESCAPE = 0x1B;

  /**
   * Matches a control sequence such as a colour, an operating system command such as a hyperlink,
   * or the selection of a character set.
   */
  private static final Pattern CODE =
      Pattern.compile("\\e(?:\\[[0-?]*+[ -/]*+[@-~]|][^\\a\\e\\n]*+(?:\\a|\\e\\\\)|[()][0-B])");

  private ColourCodes() {}

  /** Returns the text without terminal codes. All other bytes are kept, valid UTF-8 or not. */
  public static byte[] strip(byte[] text) {
    if (!ArrayUtils.contains(text, ESCAPE)) {
      return text;
    }
    return CODE.matcher(new String(text, ISO_8859_1)).replaceAll("").getBytes(ISO_8859_1);
  }
}
