package dev.lookback.jobs.file;

import dev.lookback.jobs.input.BadInputException;
import dev.lookback.jobs.input.ColourCodes;
import dev.lookback.jobs.input.Suggestions;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how a file's text is decoded and cleaned. */
final class FileFlags {
  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of files without a byte-order mark, such as latin1.")
  private @Nullable String encoding;

  @Option(names = "--strip-colors", description = "Remove terminal colour codes from the text.")
  private boolean stripColours;

  @Nullable Charset encoding() {
    try {
      return encoding == null ? null : Charset.forName(encoding);
    } catch (IllegalArgumentException e) {
      String name = String.valueOf(encoding);
      throw new BadInputException(
          "unknown --encoding "
              + Suggestions.quote(name)
              + Suggestions.didYouMean(name, Charset.availableCharsets().keySet()));
    }
  }

  /** Returns the warning for the first line of a file that is not UTF-8. */
  static String notUtf8(String place) {
    return place + ": not valid UTF-8, so taken as bytes; the file may need --encoding";
  }

  byte[] clean(byte[] text) {
    return stripColours ? ColourCodes.strip(text) : text;
  }
}
