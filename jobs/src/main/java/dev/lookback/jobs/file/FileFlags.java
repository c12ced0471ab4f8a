package dev.lookback.jobs.file;

import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.ColourCodes;
import dev.lookback.jobs.input.Suggestions;
import java.nio.charset.Charset;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how a file's text is decoded and cleaned. */
public final class FileFlags {
  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of files without a byte-order mark, such as latin1.")
  private @Nullable String encoding;

  @Option(names = "--strip-colors", description = "Remove terminal colour codes from the text.")
  private boolean stripColours;

  /** Returns the encoding that the user named, or null. */
  public @Nullable Charset encoding() {
    try {
      return encoding == null ? null : Charset.forName(encoding);
    } catch (IllegalArgumentException e) {
      String name = String.valueOf(encoding);
      throw new BadInputException(
          "unknown --encoding "
              + Suggestions.quote(name)
              + StringUtils.defaultIfEmpty(
                  Suggestions.didYouMean(name, Charset.availableCharsets().keySet()),
                  "; usual ones are UTF-8, UTF-16LE, ISO-8859-1 and windows-1252"));
    }
  }

  /** Returns the warning for the first line of a file that is not UTF-8. */
  public static String notUtf8(String place) {
    return place + ": not valid UTF-8, so taken as bytes; the file may need --encoding";
  }

  /** Returns the text without colour codes, if that is wanted. */
  public byte[] clean(byte[] text) {
    return stripColours ? ColourCodes.strip(text) : text;
  }
}
