package dev.lookback.jobs.time;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookback.jobs.input.ColourCodes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds the time at which a log's line says it was written. */
interface TimeFinder {
  /**
   * Returns the line's time, or null if it has none.
   *
   * @throws DateTimeException if what stands in the time's place cannot be read
   */
  @Nullable WrittenTime find(byte[] line);

  /** Returns the start of a line as text, without colour codes and with plain spaces. */
  static String head(byte[] line, int bytes) {
    byte[] start = ColourCodes.strip(line.length > bytes ? Arrays.copyOf(line, bytes) : line);
    return Timestamps.withPlainSpaces(new String(start, UTF_8));
  }
}
